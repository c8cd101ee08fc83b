package password

import (
	"crypto/sha256"
	"encoding/hex"
	"regexp"

	"golang.org/x/crypto/bcrypt"
)

const (
	maxBcryptCost = 15
	// bcrypt ignores the rest of a longer password.
	bcryptBytes = 72
)

var bcryptForm = regexp.MustCompile(`^\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53}$`)

type bcryptHash struct {
	encoded string
	// prehashed is Django's way around the length limit: bcrypt sees the password's SHA-256 in hex.
	prehashed bool
}

func parseBcrypt(name format, encoded string, prehashed bool) (storedHash, error) {
	parts := bcryptForm.FindStringSubmatch(encoded)
	if parts == nil {
		return nil, name.malformed()
	}
	if err := name.within("cost", number(parts[1]), int64(bcrypt.MinCost), maxBcryptCost); err != nil {
		return nil, err
	}
	return bcryptHash{encoded: encoded, prehashed: prehashed}, nil
}

func (h bcryptHash) matches(password string) bool {
	input := []byte(password)
	if h.prehashed {
		digest := sha256.Sum256(input)
		input = hex.AppendEncode(nil, digest[:])
	}
	return bcrypt.CompareHashAndPassword([]byte(h.encoded), input[:min(len(input), bcryptBytes)]) == nil
}
