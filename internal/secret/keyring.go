// Package secret derives every key from SECRET_KEY with HKDF, and seals and
// digests with them.
package secret

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
)

// A sealed value is a format byte, the id of its key, then AES-GCM's output.
const (
	sealFormat  = 1
	keyIDLength = 4
)

// ErrUnknownKey means that a value was sealed with a key that is not on the ring.
var ErrUnknownKey = errors.New("the value was sealed with another SECRET_KEY")

// Keyring holds the current secret and the fallbacks that may still be needed
// to open and verify.
type Keyring struct {
	roots     []root
	digestKey []byte
}

type root struct {
	secret []byte
	header []byte
	aead   cipher.AEAD
}

// NewKeyring returns a ring that seals and signs with current.
func NewKeyring(current string, fallbacks ...string) *Keyring {
	ring := &Keyring{}
	for _, text := range append([]string{current}, fallbacks...) {
		r := root{secret: []byte(text)}
		r.header = append([]byte{sealFormat}, r.derive("key id")[:keyIDLength]...)
		r.aead = must(cipher.NewGCMWithRandomNonce(must(aes.NewCipher(r.derive("seal")))))
		ring.roots = append(ring.roots, r)
	}
	ring.digestKey = ring.roots[0].derive("digest")
	return ring
}

func (r root) derive(purpose string) []byte {
	return must(hkdf.Key(sha256.New, r.secret, nil, "latchkey/v1/"+purpose, 32))
}

// must is for calls that fail only on a wrong key length, which is fixed here.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Derive returns the purpose's key under each secret, the current one first.
func (k *Keyring) Derive(purpose string) [][]byte {
	keys := make([][]byte, len(k.roots))
	for i, r := range k.roots {
		keys[i] = r.derive(purpose)
	}
	return keys
}

// Seal encrypts a value. It opens only under the same label, so a ciphertext
// that is copied to another row or table is useless.
func (k *Keyring) Seal(label string, plaintext []byte) []byte {
	current := k.roots[0]
	return current.aead.Seal(bytes.Clone(current.header), nil, plaintext, []byte(label)) //nolint:gosec // the AEAD draws its own random nonce
}

// Open decrypts what Seal made under any secret on the ring.
func (k *Keyring) Open(label string, sealed []byte) ([]byte, error) {
	for _, r := range k.roots {
		if ciphertext, ok := bytes.CutPrefix(sealed, r.header); ok {
			return r.aead.Open(nil, nil, ciphertext, []byte(label))
		}
	}
	return nil, ErrUnknownKey
}

// IsCurrent reports whether a value is sealed with the current secret.
func (k *Keyring) IsCurrent(sealed []byte) bool {
	return bytes.HasPrefix(sealed, k.roots[0].header)
}

// Digest is a keyed digest under the current secret. It suits only values that
// may be forgotten when the secret is rotated.
func (k *Keyring) Digest(parts ...string) string {
	return DigestWith(k.digestKey, parts...)
}

// DigestWith returns 144 bits of the HMAC-SHA-256 of parts, as text.
func DigestWith(key []byte, parts ...string) string {
	mac := hmac.New(sha256.New, key)
	for _, part := range parts {
		_, _ = fmt.Fprintf(mac, "%d:%s", len(part), part)
	}
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil)[:18])
}

// Label names the row that a sealed value belongs to.
func Label(table string, id any) string {
	return fmt.Sprintf("%s/%v", table, id)
}
