package session

import (
	"encoding/base64"
	"slices"
	"testing"
)

func FuzzFeedCursor(f *testing.F) {
	for _, seed := range []string{`{"s":{"f":7,"o":[3,5]},"n":{"f":9},"p":8,"i":2}`, `{"s":{"o":[]}}`, `{"p":-1}`, `{"i":1e99}`, "null", "["} {
		f.Add([]byte(seed))
	}
	same := func(a, b horizon) bool { return a.From == b.From && slices.Equal(a.Open, b.Open) }
	f.Fuzz(func(t *testing.T, content []byte) {
		at, err := parseFeedCursor(base64.RawURLEncoding.EncodeToString(content))
		if err != nil {
			return
		}
		text, err := at.encode()
		if err != nil {
			t.Fatal(err)
		}
		again, err := parseFeedCursor(text)
		if err != nil || !same(again.Since, at.Since) || !same(again.Next, at.Next) || again.AfterPosition != at.AfterPosition || again.AfterID != at.AfterID {
			t.Fatalf("%+v comes back as %+v, %v", at, again, err)
		}
	})
}
