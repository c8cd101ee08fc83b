package identifier_test

import (
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/identifier"
)

// check runs a table of typed text and its stored form; "" means refused.
func check(t *testing.T, parse func(string) (string, error), table map[string]string) {
	t.Helper()
	for typed, want := range table {
		if got, err := parse(typed); got != want || (err != nil) != (want == "") {
			t.Errorf("%q gives %q, %v; want %q", typed, got, err, want)
		}
	}
}

func TestEmail(t *testing.T) {
	check(t, identifier.Email, map[string]string{
		" Ann@Example.COM\u200b":                 "ann@example.com",
		"o'neil+tag@example.com":                 "o'neil+tag@example.com",
		"ann@Bücher.example":                     "ann@xn--bcher-kva.example",
		"Rene\u0301@example.com":                 "ren\u00e9@example.com",
		"":                                       "",
		"ann":                                    "",
		"@example.com":                           "",
		"ann@localhost":                          "",
		"ann@example.com.":                       "",
		"ann@bob@example.com":                    "",
		"Ann <ann@example.com>":                  "",
		`"ann"@example.com`:                      "",
		"ann,bob@example.com":                    "",
		"a\u200bnn@example.com":                  "",
		"a\x00@example.com":                      "",
		"a\xff@example.com":                      "",
		strings.Repeat("a", 65) + "@example.com": "",
	})
}

func TestUsername(t *testing.T) {
	check(t, identifier.Username, map[string]string{
		" Ann ": "Ann", "Ａｎｎ": "Ann", "a.b_c-d+1": "a.b_c-d+1", "Rene\u0301": "Ren\u00e9", "李雷": "李雷",
		"": "", "a b": "", "4155550123": "", "+1-415": "", "a@example.com": "", "a＠b": "", "<b>": "",
		"a\x00": "", "a\xff": "", "\u3164": "", strings.Repeat("a", 65): "",
	})
}

func TestPhone(t *testing.T) {
	check(t, func(typed string) (string, error) { return identifier.Phone(typed, "US") }, map[string]string{
		"(415) 555-0123": "+14155550123", "\u202d+1 415 555 0123\u202c": "+14155550123", "+44 20 7946 0958": "+442079460958",
		"": "", "555-0123": "", "1-800-FLOWERS": "", "+14155550123#12": "",
		"1;phone-context=": "", "1;phone-context=tel:": "", ";phone-context=+1;tel:4155550123": "",
	})
}

func TestName(t *testing.T) {
	check(t, identifier.Name, map[string]string{
		"\tAda\r\n Love\u2028lace\n": "Ada Love lace", strings.Repeat("é", 100): strings.Repeat("é", 100),
		"a\x00": "", "a\x1b": "", "a\xff": "", strings.Repeat("é", 101): "",
	})
}

func TestCode(t *testing.T) {
	for typed, want := range map[string]string{"\t123 456\n": "123456", "１２３–４５６": "123456", "K3FQ-7MZD": "k3fq7mzd"} {
		if got := identifier.Code(typed); got != want {
			t.Errorf("%q gives %q, want %q", typed, got, want)
		}
	}
}

func TestParse(t *testing.T) {
	all := []string{"username", "email", "phone_number"}
	for _, c := range []struct {
		typed   string
		allowed []string
		kind    identifier.Kind
		value   string
	}{
		{"Straße ", all, identifier.KindUsername, "strasse"},
		{"Ann@Example.com", all, identifier.KindEmail, "ann@example.com"},
		{"415 555 0123", all, identifier.KindPhone, "+14155550123"},
		{"Ann@Example.com", all[:1], "", "ann@example.com"},
		{"Ann", all[1:], "", "ann"},
		{"ann@", all, "", "ann@"},
		{"ann\x00", all, "", "ann\x00"},
	} {
		if got := identifier.Parse(c.typed, c.allowed, "US"); got.Kind != c.kind || got.Value != c.value {
			t.Errorf("%q among %v gives %+v", c.typed, c.allowed, got)
		}
	}
}
