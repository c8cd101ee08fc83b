package sqllogin

import (
	"path"
	"reflect"
	"strings"
	"testing"
)

func FuzzAnnotation(f *testing.F) {
	for _, seed := range []string{"HTTP POST /auth/login\n@login", "Login checks a password.", "path /a/../b", "@path /:id", "http get\r\nsignin -- note", "_user = x", "path //a/"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, comment string) {
		parsed := parseAnnotation(comment)
		if windows := parseAnnotation(strings.ReplaceAll(comment, "\n", "\r\n")); !reflect.DeepEqual(windows, parsed) {
			t.Fatalf("%q is %+v, but %+v with CRLF", comment, parsed, windows)
		}
		for _, guarded := range []string{"@authorize\n" + comment, comment + "\nauthorize admin"} {
			if parseAnnotation(guarded).check(nil) == nil {
				t.Fatalf("%q loses its guard", guarded)
			}
		}
		route, err := new(Service).pathOf(routine{Schema: "public", Name: "login"}, parsed)
		if err == nil && (route != path.Clean(route) || strings.ContainsAny(route, ":*?#% \\")) {
			t.Fatalf("%q is served at %q, which is not a plain path", comment, route)
		}
	})
}
