package swaggerui_test

import (
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/swaggerui"
)

func get(t *testing.T, path, etag string) *httptest.ResponseRecorder {
	t.Helper()
	mux := http.NewServeMux()
	mux.HandleFunc("/auth/docs", swaggerui.Page)
	mux.HandleFunc("/auth/docs/{name}", func(w http.ResponseWriter, r *http.Request) {
		swaggerui.Asset(w, r, r.PathValue("name"))
	})
	request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil)
	if etag != "" {
		request.Header.Set("If-None-Match", etag)
	}
	response := httptest.NewRecorder()
	mux.ServeHTTP(response, request)
	return response
}

func TestEveryFileOfThePageIsServedUnderAPrefixAndCached(t *testing.T) {
	page := get(t, "/auth/docs", "").Body.String()
	links := regexp.MustCompile(`<(?:link|script) [^>]*(?:href|src)="([^"]+)"`).FindAllStringSubmatch(page, -1)
	if len(links) == 0 {
		t.Fatal("the page loads no file")
	}
	for _, link := range links {
		path := "/auth/" + link[1]
		first := get(t, path, "")
		if first.Code != http.StatusOK || first.Body.Len() == 0 {
			t.Errorf("%s: status %d, %d bytes", path, first.Code, first.Body.Len())
		}
		if again := get(t, path, first.Header().Get("ETag")); again.Code != http.StatusNotModified {
			t.Errorf("%s with its ETag: status %d, want 304", path, again.Code)
		}
	}
}

func TestOtherFilesAreNotServed(t *testing.T) {
	for _, name := range []string{"index.html", "oauth2-redirect.html", "swagger-initializer.js", "missing"} {
		if response := get(t, "/auth/docs/"+name, ""); response.Code != http.StatusNotFound {
			t.Errorf("%s: status %d, want 404", name, response.Code)
		}
	}
}

func TestPolicyAllowsOnlyTheBootstrapAndNoFraming(t *testing.T) {
	response := get(t, "/auth/docs", "")
	_, script, _ := strings.Cut(response.Body.String(), "<script>")
	script, _, _ = strings.Cut(script, "</script>")
	sum := sha256.Sum256([]byte(script))

	policy := response.Header().Get("Content-Security-Policy")
	for _, want := range []string{"default-src 'none'", "frame-ancestors 'none'", "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"} {
		if !strings.Contains(policy, want) {
			t.Errorf("policy %q lacks %s", policy, want)
		}
	}
	if strings.Contains(policy, "unsafe-") {
		t.Errorf("policy %q allows something unsafe", policy)
	}
}
