package security_test

import (
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

const (
	root        = "/account/security"
	newPassword = "quiet-Meadow-3-compass"
	appURI      = "com.example.notes:/back?from=account"
	markup      = `<img src=x onerror="alert(1)">`
)

var appQuery = url.Values{"client_id": {"notes"}, "redirect_uri": {appURI}}.Encode()

func TestMain(m *testing.M) { testkit.Main(m) }

// logIn returns a client with the cookies of a login, and no other credential.
func logIn(app *testkit.App, user *testkit.User) *testkit.Client {
	return logInFrom(app.Client, app, user)
}

func logInFrom(client *testkit.Client, app *testkit.App, user *testkit.User) *testkit.Client {
	browser := client.WithCookies()
	browser.Post("/login", user.Credentials()).Want(http.StatusOK)
	if user.TOTPKey != "" {
		browser.Post("/mfa/login", testkit.JSON{"code": app.NextTOTP(user), "remember_device": true}).Want(http.StatusOK)
	}
	return browser
}

func form(namesAndValues ...string) url.Values {
	values := url.Values{}
	for i := 0; i < len(namesAndValues); i += 2 {
		values.Set(namesAndValues[i], namesAndValues[i+1])
	}
	return values
}

func withPassword(namesAndValues ...string) url.Values {
	return form(append(namesAndValues, "password", testkit.Password)...)
}

func wantText(t *testing.T, page *testkit.Response, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(html.UnescapeString(string(page.Body)), text) {
			t.Fatalf("no %q in %s", text, page.Body)
		}
	}
}

func wantNoText(t *testing.T, page *testkit.Response, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if strings.Contains(string(page.Body), text) {
			t.Fatalf("%q is in %s", text, page.Body)
		}
	}
}

// find returns the first group of a pattern in a page.
func find(t *testing.T, page *testkit.Response, pattern string) string {
	t.Helper()
	match := regexp.MustCompile(pattern).FindSubmatch(page.Body)
	if match == nil {
		t.Fatalf("no %s in %s", pattern, page.Body)
	}
	return html.UnescapeString(string(match[1]))
}

func wantProblem(t *testing.T, page *testkit.Response, field, text string) {
	t.Helper()
	if got := find(t, page, `class="problem" id="`+field+`-note">([^<]*)`); !strings.Contains(got, text) {
		t.Fatalf("beside %s: %q, want %q", field, got, text)
	}
}

func wantRedirect(t *testing.T, response *testkit.Response, to string) {
	t.Helper()
	if got := response.Want(http.StatusSeeOther).Header.Get("Location"); got != to {
		t.Fatalf("redirected to %s, want %s", got, to)
	}
}

func follow(browser *testkit.Client, response *testkit.Response) *testkit.Response {
	return browser.Get(response.Want(http.StatusSeeOther).Header.Get("Location")).Want(http.StatusOK)
}
