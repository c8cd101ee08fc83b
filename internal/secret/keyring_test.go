package secret_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/secret"
)

func TestSealedValueOpensOnlyWholeAndInItsRow(t *testing.T) {
	ring, label, plain := secret.NewKeyring("old secret"), secret.Label("factors", 1), []byte("JBSWY3DPEHPK3PXP")
	sealed := ring.Seal(label, plain)
	if got, err := ring.Open(label, sealed); err != nil || !bytes.Equal(got, plain) {
		t.Fatalf("opened %q, %v", got, err)
	}
	if bytes.Contains(sealed, plain) || bytes.Equal(sealed, ring.Seal(label, plain)) {
		t.Error("sealing shows the value or repeats itself")
	}
	if _, err := ring.Open(secret.Label("factors", 2), sealed); err == nil {
		t.Error("it opened in another row")
	}
	for i := range sealed {
		changed := bytes.Clone(sealed)
		changed[i] ^= 1
		for _, damaged := range [][]byte{changed, sealed[:i]} {
			if _, err := ring.Open(label, damaged); err == nil {
				t.Errorf("it opened with damage at byte %d", i)
			}
		}
	}
}

func TestFallbacksOpenButDoNotSeal(t *testing.T) {
	old, rotated := secret.NewKeyring("old secret"), secret.NewKeyring("new secret", "old secret")
	before, after := old.Seal("row", []byte("value")), rotated.Seal("row", []byte("value"))
	if got, err := rotated.Open("row", before); err != nil || string(got) != "value" {
		t.Errorf("the fallback opened %q, %v", got, err)
	}
	if _, err := old.Open("row", after); !errors.Is(err, secret.ErrUnknownKey) {
		t.Errorf("the old secret alone gave %v", err)
	}
	if rotated.IsCurrent(before) || !rotated.IsCurrent(after) {
		t.Error("IsCurrent confuses the secrets")
	}
}

// A change of derivation would void every stored secret and token.
func TestDerivedKeysAreStable(t *testing.T) {
	const byPythonHMAC = "5a1ccc6da49ca02b5beed55580be36b14e3dccd245b3d3b002f9dc69f777ee3a"
	ring := secret.NewKeyring("new secret", "old secret")
	keys := ring.Derive("refresh+jwt")
	if len(keys) != 2 || hex.EncodeToString(keys[1]) != byPythonHMAC || bytes.Equal(keys[0], ring.Derive("mfa+jwt")[0]) {
		t.Errorf("derived %x", keys)
	}
}

func TestDigestIsKeyedAndKeepsPartsApart(t *testing.T) {
	ring := secret.NewKeyring("old secret")
	digest := ring.Digest("ab", "c")
	if digest != secret.NewKeyring("old secret").Digest("ab", "c") {
		t.Error("replicas disagree")
	}
	if digest == ring.Digest("a", "bc") || digest == secret.NewKeyring("new secret").Digest("ab", "c") {
		t.Error("other parts or another secret give the same digest")
	}
}
