package account_test

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/services/login"
)

func TestMain(m *testing.M) { testkit.Main(m) }

const (
	back     = "https://app.example.com/back"
	verifier = "a-verifier-of-at-least-43-characters-0123456789"
	toApp    = "?client_id=app&redirect_uri=https%3A%2F%2Fapp.example.com%2Fback&state=a%26b"
	arrival  = back + "?state=a%26b"
)

var withPKCE = toApp + "&code_challenge=" + login.S256(verifier)

// start runs a server with the client "app". The pages hold no query, so one database is enough.
func start(t *testing.T, settings ...string) *testkit.App {
	t.Helper()
	t.Parallel()
	app := testkit.Start(t, database.SQLite, settings...)
	app.NewClientApp("app", back)
	return app
}

func form(namesAndValues ...any) url.Values {
	values := url.Values{}
	for i := 0; i < len(namesAndValues); i += 2 {
		values.Set(fmt.Sprint(namesAndValues[i]), fmt.Sprint(namesAndValues[i+1]))
	}
	return values
}

// filled is [form] with the fields that a page carries from step to step.
func filled(page *testkit.Response, namesAndValues ...any) url.Values {
	values := form(namesAndValues...)
	for _, name := range []string{"challenge", "email", "login_field", "via", "provider", "verification_token"} {
		if input := page.Input(name); input != nil {
			values.Set(name, input["value"])
		}
	}
	return values
}

func credentials(user *testkit.User) url.Values {
	return form("login_field", user.Username, "password", testkit.Password)
}

func wantRedirect(t *testing.T, response *testkit.Response, to string) {
	t.Helper()
	if location := response.Want(303).Header.Get("Location"); location != to {
		t.Fatalf("the browser goes to %s, want %s", location, to)
	}
}

func wantBlamed(t *testing.T, page *testkit.Response, field, text string) {
	t.Helper()
	if page.Input(field)["aria-invalid"] != "true" || !strings.Contains(string(page.Body), `id="`+field+`-note">`+text) {
		t.Fatalf("%s is not blamed with %q: %s", field, text, page.Body)
	}
}

// exchange plays the app at its redirect URI.
func exchange(t *testing.T, app *testkit.App, response *testkit.Response) *testkit.Response {
	t.Helper()
	location := response.Want(303).Header.Get("Location")
	arrived, err := url.ParseQuery(strings.TrimPrefix(location, back+"?"))
	keeps := slices.ContainsFunc(response.Cookies, func(cookie *http.Cookie) bool { return cookie.Value != "" })
	if err != nil || arrived.Get("state") != "a&b" || keeps {
		t.Fatalf("the browser goes to %s with the cookies %v", location, response.Cookies)
	}
	return app.Post("/token/exchange", testkit.JSON{"code": arrived.Get("code"), "code_verifier": verifier, "client_id": "app"})
}

// follow opens the stage that a form led to, with the cookie that it set.
func follow(app *testkit.App, response *testkit.Response) *testkit.Response {
	_, path, _ := strings.Cut(response.Want(303).Header.Get("Location"), "/account/")
	return app.WithHeader("Cookie", "login_progress="+response.Cookie("login_progress").Value).Get("/account/" + path).Want(200)
}
