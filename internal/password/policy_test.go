package password_test

import (
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/password"
)

func TestCheck(t *testing.T) {
	for want, candidates := range map[string][]string{
		"":                               {"x7!kQ2pz", "correct horse battery", "雨の日に猫と歩く", strings.Repeat("é", 1024), strings.Repeat("e\u0301", 1024)},
		"must have 8 to 1024 characters": {"", "x7!kQ2p", "雨の日に猫と歩", "x7!kQ2e\u0301", strings.Repeat("x", 1025)},
		"must be UTF-8 text":             {"gr\xfcne-Wiese-7"},
		"is too common": {
			"password", "PASSWORD", "Password123!", "12345678", "87654321", "qwertyuiop", "aaaaaaaa", "        ",
			"x7!kx7!k", "жукижуки", "dragondragon",
		},
	} {
		for _, candidate := range candidates {
			var got string
			if err := password.Check(candidate); err != nil {
				got = err.Error()
			}
			if got != want {
				t.Errorf("%.30q gives %q, want %q", candidate, got, want)
			}
		}
	}
}
