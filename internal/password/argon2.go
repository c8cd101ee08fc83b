package password

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/crypto/argon2"
)

// The cost of new hashes.
const (
	memoryKiB  = 19 * 1024
	passes     = 2
	lanes      = 1
	saltLength = 16
	keyLength  = 32
)

// Other implementations make keys of other lengths; a very short one would match by chance.
const minKeyLength, maxKeyLength = 16, 128

var errMalformed = errors.New("the hash is malformed")

type argon2Hash struct {
	memoryKiB, passes uint32
	lanes             uint8
	salt, key         []byte
}

func newHash(password string) string {
	salt := make([]byte, saltLength)
	rand.Read(salt)
	key := argon2.IDKey([]byte(password), salt, passes, memoryKiB, lanes, keyLength)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=19$m=%d,t=%d,p=%d$%s$%s", memoryKiB, passes, lanes, encode(salt), encode(key))
}

func parseArgon2(encoded string) (argon2Hash, error) {
	var hash argon2Hash
	var tail string
	if _, err := fmt.Sscanf(encoded, "$argon2id$v=19$m=%d,t=%d,p=%d$%s", &hash.memoryKiB, &hash.passes, &hash.lanes, &tail); err != nil {
		return hash, errMalformed
	}
	salt, key, _ := strings.Cut(tail, "$")
	var saltErr, keyErr error
	hash.salt, saltErr = base64.RawStdEncoding.DecodeString(salt)
	hash.key, keyErr = base64.RawStdEncoding.DecodeString(key)
	if saltErr != nil || keyErr != nil || len(hash.key) < minKeyLength || len(hash.key) > maxKeyLength || hash.passes == 0 || hash.lanes == 0 {
		return hash, errMalformed
	}
	return hash, nil
}

func (h argon2Hash) matches(password string) bool {
	key := argon2.IDKey([]byte(password), h.salt, h.passes, h.memoryKiB, h.lanes, uint32(len(h.key))) //nolint:gosec // at most maxKeyLength
	return subtle.ConstantTimeCompare(key, h.key) == 1
}
