package password

import (
	"cmp"
	"crypto/pbkdf2"
	"crypto/sha1" //nolint:gosec // only to check old hashes
	"crypto/sha256"
	"crypto/sha512"
	"crypto/subtle"
	"encoding/base64"
	"encoding/binary"
	"hash"
	"regexp"
	"strings"
)

// maxPBKDF2Rounds caps the rounds of all blocks together: a key longer than
// its digest runs them once per block.
const maxPBKDF2Rounds = 5_000_000

var (
	djangoDigests = map[string]func() hash.Hash{"pbkdf2_sha256": sha256.New, "pbkdf2_sha1": sha1.New}
	djangoForm    = regexp.MustCompile(`^` + digits + `\$([^$]*)\$([^$]*)$`)
	// In the order of ASP.NET's KeyDerivationPrf.
	identityDigests = []func() hash.Hash{sha1.New, sha256.New, sha512.New}
)

type pbkdf2Hash struct {
	digest    func() hash.Hash
	rounds    int64
	salt, key []byte
}

// parseDjangoPBKDF2 reads rounds$salt$key. The salt is text, not base64.
func parseDjangoPBKDF2(algorithm, encoded string) (storedHash, error) {
	name, digest := format("Django "+algorithm), djangoDigests[algorithm]
	parts := djangoForm.FindStringSubmatch(encoded)
	if parts == nil {
		return nil, name.malformed()
	}
	key, err := base64.StdEncoding.DecodeString(parts[3])
	if err != nil || len(key) != digest().Size() {
		return nil, name.malformed()
	}
	return pbkdf2Hash{digest, number(parts[1]), []byte(parts[2]), key}.checked(name, 1)
}

// parseDotNet reads the formats that are bare base64. Length decides first,
// because NpgsqlRest's random salt may begin like ASP.NET's version byte.
func parseDotNet(encoded string) (storedHash, error) {
	raw, err := base64.StdEncoding.DecodeString(encoded)
	switch {
	case err != nil, strings.Trim(encoded, "0123456789abcdefABCDEF") == "": // a SHA-256 in hex would pass for NpgsqlRest's
		return nil, errUnknownFormat
	case len(raw) == 16+32:
		return pbkdf2Hash{sha256.New, 600_000, raw[:16], raw[16:]}, nil
	case len(raw) == 1+16+32 && raw[0] == 0:
		return pbkdf2Hash{sha1.New, 1000, raw[1:17], raw[17:]}, nil
	case len(raw) > 13 && raw[0] == 1:
		return parseIdentityV3(raw[1:13], raw[13:])
	}
	return nil, errUnknownFormat
}

// parseIdentityV3 reads a header of digest, rounds and salt length, and a body of salt and key.
func parseIdentityV3(header, body []byte) (storedHash, error) {
	const name format = "ASP.NET Identity v3"
	field := func(index int) int64 { return int64(binary.BigEndian.Uint32(header[4*index:])) }
	digest, rounds, saltEnd := field(0), field(1), field(2)
	if digest >= int64(len(identityDigests)) || saltEnd > int64(len(body)) {
		return nil, name.malformed()
	}
	return pbkdf2Hash{identityDigests[digest], rounds, body[:saltEnd], body[saltEnd:]}.checked(name, 16)
}

func (h pbkdf2Hash) checked(name format, leastSalt int64) (storedHash, error) {
	size := h.digest().Size()
	blocks := int64(max(1, (len(h.key)+size-1)/size))
	if err := cmp.Or(name.lengths(h.salt, leastSalt, h.key), name.within("rounds", h.rounds, 1, maxPBKDF2Rounds/blocks)); err != nil {
		return nil, err
	}
	return h, nil
}

func (h pbkdf2Hash) matches(password string) bool {
	key, err := pbkdf2.Key(h.digest, password, h.salt, int(h.rounds), len(h.key))
	return err == nil && subtle.ConstantTimeCompare(key, h.key) == 1
}
