package e2e

import (
	"bytes"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/browsertest"
)

// servePage returns the URL, on localhost, of a page that may run no script of its own.
func servePage(t *testing.T, html string) string {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Security-Policy", "script-src 'none'")
		_, _ = io.WriteString(w, "<!doctype html>"+html)
	}))
	t.Cleanup(server.Close)
	return strings.Replace(server.URL, "127.0.0.1", "localhost", 1)
}

// Tests of pages trust the helper to see errors, and to keep tests apart.
func TestBrowserHelper(t *testing.T) {
	t.Parallel()
	url := servePage(t, `<meta name=color-scheme content="light dark"><script>1</script><form><input name=q><button>Go</button></form>`)
	tab := browsertest.Open(t).Navigate(url).Type("input", "ada").Click("button").WaitText("Go")
	for deadline := time.Now().Add(time.Minute); strings.Count(strings.Join(tab.Errors(), ""), "Content Security Policy") < 2; {
		if time.Sleep(20 * time.Millisecond); time.Now().After(deadline) {
			t.Fatalf("want a refused script on each of two pages, got %q", tab.Errors())
		}
	}
	if query := tab.Eval("document.cookie = %s, location.search", "seen=1"); query != "?q=ada" {
		t.Errorf("the form sent %q", query)
	}
	if violations := strings.Join(tab.Axe(), "\n"); !strings.Contains(violations, "dark: label at input") {
		t.Errorf("axe-core missed an input without a label: %q", violations)
	}
	for _, dark := range []bool{false, true} {
		image, err := png.Decode(bytes.NewReader(tab.Screenshot(browsertest.View{Width: 390, Height: 600, Dark: dark})))
		testkit.Must(t, err)
		if red, _, _, _ := image.At(300, 500).RGBA(); image.Bounds().Dx() != 390 || red < 0x8000 != dark {
			t.Errorf("dark=%v: the picture is %v with red %#x", dark, image.Bounds(), red)
		}
	}
	sibling, stranger := tab.NewTab().Navigate(url).Eval("document.cookie"), browsertest.Open(t).Navigate(url).Eval("document.cookie")
	if sibling != "seen=1" || stranger != "" {
		t.Errorf("another tab has the cookies %q, and another context %q", sibling, stranger)
	}
}
