package notify

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"
)

func FuzzInert(f *testing.F) {
	for _, seed := range []string{"see evil.example.com", "a.b.c.d", "myapp://x", "123456", "12\u200d3456", "Ada\r\nBcc: x@y.z", "\u202eabc"} {
		f.Add(seed)
	}
	active := regexp.MustCompile(`\w[.:@]\w|://|\d{5}`)
	f.Fuzz(func(t *testing.T, typed string) {
		text := inert(typed, maxNameLength)
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\n\x00\u202e") || active.MatchString(strings.ReplaceAll(text, "\u200d", "")) {
			t.Errorf("%q became %q", typed, text)
		}
		if utf8.RuneCountInString(strings.ReplaceAll(text, " ", "")) > maxNameLength {
			t.Errorf("%q is too long", text)
		}
	})
}
