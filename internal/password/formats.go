package password

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	maxHashLength = 1024
	// Other systems make keys of other lengths; a very short one would match by chance.
	minKeyLength, maxKeyLength = 16, 128
	maxSaltLength              = 128
)

var (
	errUnknownFormat = errors.New("is not a bcrypt, Argon2, Django, ASP.NET Identity, NpgsqlRest or Firebase scrypt hash")
	errHashLength    = fmt.Errorf("is longer than %d bytes", maxHashLength)
)

// storedHash is a parsed hash whose cost is within the caps.
type storedHash interface {
	matches(password string) bool
}

// CheckHash says why [Hasher.Verify] could not check a hash, continuing a
// sentence that starts with the field's name. It hashes nothing, and its error
// never quotes the hash.
func CheckHash(hash string) error {
	_, err := parse(hash)
	return err
}

// Outdated reports whether a usable hash is not what [Hasher.Hash] makes, and
// should be replaced once the password is known.
func Outdated(hash string) bool {
	stored, err := parse(hash)
	return err == nil && !isCurrent(hash, stored)
}

func parse(hash string) (storedHash, error) {
	if len(hash) > maxHashLength {
		return nil, errHashLength
	}
	django, rest, hasDollar := strings.Cut(hash, "$")
	switch {
	case !hasDollar:
		return parseDotNet(hash)
	case strings.HasPrefix(hash, "$argon2"):
		return parseArgon2("Argon2", hash)
	case strings.HasPrefix(hash, "$2"):
		return parseBcrypt("bcrypt", hash, false)
	case strings.HasPrefix(hash, "$fbscrypt$"):
		return parseFirebase(hash)
	case django == "argon2":
		return parseArgon2("Django argon2", "$"+rest)
	case django == "bcrypt_sha256":
		return parseBcrypt("Django bcrypt_sha256", rest, true)
	case djangoDigests[django] != nil:
		return parseDjangoPBKDF2(django, rest)
	}
	return nil, errUnknownFormat
}

// format is the name under which errors speak of a hash.
type format string

func (f format) malformed() error { return fmt.Errorf("is a malformed %s hash", f) }

func (f format) within(parameter string, value, least, most int64) error {
	switch {
	case value > most:
		return fmt.Errorf("has %s %s of %d, above the cap of %d", f, parameter, value, most)
	case value < least:
		return fmt.Errorf("has %s %s of %d, below the minimum of %d", f, parameter, value, least)
	}
	return nil
}

func (f format) lengths(salt []byte, leastSalt int64, key []byte) error {
	return cmp.Or(
		f.within("salt length", int64(len(salt)), leastSalt, maxSaltLength),
		f.within("key length", int64(len(key)), minKeyLength, maxKeyLength),
	)
}

// digits captures a number that fits an int64.
const digits = `(\d{1,18})`

// number reads what [digits] captured.
func number(captured string) int64 {
	value, _ := strconv.ParseInt(captured, 10, 64)
	return value
}
