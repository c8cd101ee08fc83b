package identifier_test

import (
	"testing"

	"github.com/latchkey-auth/latchkey/internal/identifier"
)

// Whatever can be registered logs in as the same kind and value, both as it was
// typed and as it is stored. So no text is of two kinds.
func FuzzIdentifiers(f *testing.F) {
	for _, seed := range []string{
		"Ada", " Ada@Example.COM\u200b", "ada@bücher.example", "+1 (415) 555-0123", "4155550123", "ａｄａ", "Straße", "İ@example.com",
		"ada＠example.com", "a\x00", "+14155550123 ℡", "415 555 0123 @", "+14155550123 ™", "Ꭰꭰ",
		"\x004155550123", "@4155550123", "™4155550123",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		logsIn := func(stored string, want identifier.Identifier) {
			for _, text := range []string{typed, stored} {
				if got := identifier.Parse(text, []string{"username", "email", "phone_number"}, "US"); got != want {
					t.Fatalf("%+q registers as %+q, but %+q logs in as %+q", typed, want, text, got)
				}
			}
		}
		if email, err := identifier.Email(typed); err == nil {
			logsIn(email, identifier.Identifier{Kind: identifier.KindEmail, Value: email})
		}
		if phone, err := identifier.Phone(typed, "US"); err == nil {
			logsIn(phone, identifier.Identifier{Kind: identifier.KindPhone, Value: phone})
		}
		if name, err := identifier.Username(typed); err == nil {
			logsIn(name, identifier.Identifier{Kind: identifier.KindUsername, Value: identifier.UsernameKey(name)})
		}
	})
}
