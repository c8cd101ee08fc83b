package latchkey

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"
)

// below serves next under the path of publicURL, and at the root as well, for a
// proxy or an [http.StripPrefix] that has removed that path already.
func below(publicURL string, next http.Handler) http.Handler {
	public, err := url.Parse(publicURL)
	if err != nil || public.Path == "" {
		return next
	}
	prefix := public.Path
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		path := r.URL.Path
		if rest, found := strings.CutPrefix(path, prefix); found && (rest == "" || rest[0] == '/') && !wasStripped(r, prefix) {
			path = rest
		}
		if path = cmp.Or(path, "/"); path != r.URL.Path {
			inner, address := *r, *r.URL
			address.Path, address.RawPath = path, ""
			inner.URL = &address
			r = &inner
		}
		next.ServeHTTP(w, r)
	})
}

// wasStripped keeps a prefix that is also a route's start, such as /account,
// from being removed twice.
func wasStripped(r *http.Request, prefix string) bool {
	sent, err := url.ParseRequestURI(r.RequestURI)
	return err == nil && sent.Path == prefix+r.URL.Path
}
