package latchkey_test

import (
	"context"
	"crypto/rand"
	"database/sql"
	"fmt"
	"html"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/internal/testkit/ssotest"
)

// picky refuses Eve's signup, and puts the user's id as it was told it in "seen".
func picky() latchkey.Options {
	return latchkey.Options{
		BeforeSignup: func(_ context.Context, signup latchkey.Signup) error {
			if strings.HasPrefix(signup.User.Email, "eve@") {
				return latchkey.Refuse(reason + signup.Method)
			}
			return nil
		},
		BeforeLogin: func(context.Context, latchkey.Login) error { return nil },
		UserClaims:  func(_ context.Context, user latchkey.User) (map[string]any, error) { return JSON{"seen": user.ID}, nil },
	}
}

func wantOneNewUser(t *testing.T, app *testkit.App, login *testkit.Response) {
	t.Helper()
	app.SessionOf(login).Get("/me").WantField("id", login.Int("user.seen"))
	if events := app.Events("user.created"); len(events) != 1 {
		t.Errorf("%d users were created", len(events))
	}
}

func TestHooksAtAFirstSocialLogin(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		idp, options := ssotest.StartProvider(t, app.Clock.Now), picky()
		options.HTTPClient = idp.Client()
		app = app.ReplicaWith(options, fmt.Sprintf(
			`OIDC_PROVIDERS=[{"name": "acme", "issuer": %q, "client_id": %q, "client_secret": %q, "audiences": ["native"]}]`, idp.URL, ssotest.ClientID, ssotest.ClientSecret))
		person := func(name string) ssotest.Claims {
			return ssotest.Claims{"sub": name, "email": name + "@example.com", "email_verified": true}
		}
		native := func(name string) *testkit.Response {
			claims := person(name)
			claims["aud"], claims["nonce"] = "native", rand.Text()
			return app.Post("/login/social", JSON{"provider": "acme", "id_token": idp.IDToken(claims), "nonce": claims["nonce"]})
		}
		native("eve").WantCode(403, "signup_refused").WantField("msg", reason+"social")
		wantOneNewUser(t, app, native("ada"))

		idp.LogIn(ssotest.Person{Claims: person("eve")})
		app.NewClientApp("app", "myapp://login")
		browser := ssotest.NewBrowser(t, app.URL, "app", "myapp://login")
		if result := browser.Walk(browser.Start("provider=acme")); result.Error != "signup_refused" {
			t.Errorf("the app gets %+v", result)
		}
		if page := browser.Walk(ssotest.Step{URL: app.URL + "/account/sso?provider=acme"}); !strings.Contains(page.Body, html.EscapeString(reason)) {
			t.Errorf("the hosted page is %+v", page)
		}
	}, "PUBLIC_URL=") // each server is then its own
}

func TestHooksAtAFirstSQLLogin(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		address := dbtest.Empty(t, database.Postgres).DatabaseURL
		team, err := sql.Open("pgx", address)
		testkit.Must(t, err)
		defer team.Close()
		_, err = team.ExecContext(t.Context(), `
CREATE FUNCTION enter(_username text, _password text) RETURNS TABLE (id int) LANGUAGE sql AS $$ SELECT 41 WHERE _password = 'right' $$;
COMMENT ON FUNCTION enter IS E'HTTP POST /enter\n@login'`)
		testkit.Must(t, err)
		app := testkit.Start(t, dialect).ReplicaWith(picky(), "SQL_LOGIN_DATABASE_URL="+address)
		wantOneNewUser(t, app, app.Post("/enter", JSON{"username": "ada", "password": "right"}))
	})
}
