// Package passkeytest is a WebAuthn authenticator and client in software.
package passkeytest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"slices"
	"testing"

	"github.com/go-webauthn/webauthn/protocol/webauthncbor"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

// The flags of authenticator data.
const (
	userPresent    = 0x01
	userVerified   = 0x04
	backedUp       = 0x08 | 0x10
	holdsPublicKey = 0x40
)

var encode = base64.RawURLEncoding.EncodeToString

// Key is one ES256 passkey. A test may change its fields between ceremonies,
// and a copy of it is a clone.
type Key struct {
	// Origin is the site or app that asks.
	Origin string
	// Verifies means that the user gives a PIN or biometric.
	Verifies bool
	// Synced keys are backed up, and do not count their signatures.
	Synced  bool
	Counter uint32
	ID      []byte
	// RPID and UserHandle are set by [Key.Create].
	RPID, UserHandle string
	Private          *ecdsa.PrivateKey

	t testing.TB
}

// New returns a key that verifies its user and counts its signatures.
func New(t testing.TB, origin string) *Key {
	t.Helper()
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	testkit.Must(t, err)
	return &Key{Origin: origin, Verifies: true, ID: []byte(rand.Text()), Private: private, t: t}
}

// Register adds the key to the account of a user who has [testkit.Password].
func (k *Key) Register(session *testkit.Client) *testkit.Response {
	k.t.Helper()
	begun := session.Post("/passkeys/register/begin", testkit.JSON{"password": testkit.Password})
	return session.Post("/passkeys/register/finish", testkit.JSON{"credential": k.Create(begun)})
}

// Login makes both requests of a login, and returns the second's answer.
func (k *Key) Login(client *testkit.Client) *testkit.Response {
	k.t.Helper()
	return client.Post("/login/passkey/finish", testkit.JSON{"credential": k.Assert(client.Post("/login/passkey/begin", nil))})
}

// Create returns the credential for the answer of POST /passkeys/register/begin.
func (k *Key) Create(begun *testkit.Response) testkit.JSON {
	k.t.Helper()
	k.RPID, k.UserHandle = begun.Want(200).Text("options.rp.id"), begun.Text("options.user.id")
	point, err := k.Private.PublicKey.Bytes()
	testkit.Must(k.t, err)
	// COSE: an elliptic key, for ES256, on P-256, then x and y.
	public, err := webauthncbor.Marshal(map[int]any{1: 2, 3: -7, -1: 1, -2: point[1:33], -3: point[33:]})
	testkit.Must(k.t, err)
	anonymousModel := make([]byte, 16)
	idLength := binary.BigEndian.AppendUint16(nil, uint16(len(k.ID)))
	attestation, err := webauthncbor.Marshal(map[string]any{
		"fmt": "none", "attStmt": map[string]any{},
		"authData": slices.Concat(k.authenticatorData(holdsPublicKey), anonymousModel, idLength, k.ID, public),
	})
	testkit.Must(k.t, err)
	return k.credential(testkit.JSON{
		"clientDataJSON": encode(k.clientData("webauthn.create", begun)), "attestationObject": encode(attestation),
		"transports": []string{"internal", "hybrid"},
	})
}

// Assert returns the credential for the answer of POST /login/passkey/begin.
func (k *Key) Assert(begun *testkit.Response) testkit.JSON {
	k.t.Helper()
	if !k.Synced {
		k.Counter++
	}
	data, client := k.authenticatorData(0), k.clientData("webauthn.get", begun)
	clientHash := sha256.Sum256(client)
	digest := sha256.Sum256(slices.Concat(data, clientHash[:]))
	signature, err := ecdsa.SignASN1(rand.Reader, k.Private, digest[:])
	testkit.Must(k.t, err)
	return k.credential(testkit.JSON{
		"clientDataJSON": encode(client), "authenticatorData": encode(data), "signature": encode(signature), "userHandle": k.UserHandle,
	})
}

func (k *Key) credential(response testkit.JSON) testkit.JSON {
	return testkit.JSON{"id": encode(k.ID), "rawId": encode(k.ID), "type": "public-key", "response": response, "clientExtensionResults": testkit.JSON{}}
}

func (k *Key) clientData(ceremony string, begun *testkit.Response) []byte {
	k.t.Helper()
	data, err := json.Marshal(testkit.JSON{"type": ceremony, "challenge": begun.Want(200).Text("options.challenge"), "origin": k.Origin})
	testkit.Must(k.t, err)
	return data
}

func (k *Key) authenticatorData(flags byte) []byte {
	flags |= userPresent
	if k.Verifies {
		flags |= userVerified
	}
	if k.Synced {
		flags |= backedUp
	}
	party := sha256.Sum256([]byte(k.RPID))
	return binary.BigEndian.AppendUint32(append(party[:], flags), k.Counter)
}
