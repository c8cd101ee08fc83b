package testkit

import (
	"bytes"
	"html"

	markup "golang.org/x/net/html"
)

// WantText ends the test unless the page shows a text, escaped as text is.
func (r *Response) WantText(text string) *Response {
	r.t.Helper()
	if !bytes.Contains(r.Body, []byte(html.EscapeString(text))) {
		r.t.Fatalf("%s: the page does not show %q: %s", r.request, text, r.Body)
	}
	return r
}

// Input returns the attributes of the page's first input with a name, or nil.
func (r *Response) Input(name string) map[string]string {
	tokens := markup.NewTokenizer(bytes.NewReader(r.Body))
	for tokens.Next() != markup.ErrorToken {
		token, attributes := tokens.Token(), map[string]string{}
		for _, attribute := range token.Attr {
			attributes[attribute.Key] = attribute.Val
		}
		if token.Data == "input" && attributes["name"] == name {
			return attributes
		}
	}
	return nil
}
