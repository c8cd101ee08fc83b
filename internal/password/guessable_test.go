package password_test

import (
	"testing"
	"unicode/utf8"

	"github.com/trustelem/zxcvbn/frequency"

	"github.com/latchkey-auth/latchkey/internal/password"
)

func TestTheTopThreeThousandThatAreLongEnoughAreRefused(t *testing.T) {
	left := 3000
	for _, common := range frequency.FrequencyLists["passwords"] {
		if utf8.RuneCountInString(common) < 8 {
			continue
		}
		if password.Check(common) == nil {
			t.Errorf("%q is accepted", common)
		}
		if left--; left == 0 {
			return
		}
	}
	t.Errorf("the list is %d short", left)
}

func TestOnlyNearMatchesOfAContextWordAreRefused(t *testing.T) {
	for candidate, refused := range map[string]bool{
		"Acme Cloud": true, "acmecloud": true, "ACMECLOUD2026!": true, "R2D2-unit1": true, "Rene\u0301e123": true,
		"acmecloud739104": false, "acmecloud7x": false, "my acme cloud": false, "acme cloud is far away": false, "7 3 9 1 0": false,
	} {
		if err := password.CheckContext(candidate, "Acme Cloud", "r2d2-unit", "ren\u00e9e", ""); (err != nil) != refused {
			t.Errorf("%q gives %v, want refused = %t", candidate, err, refused)
		}
	}
}
