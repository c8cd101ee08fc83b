package account_test

import (
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

const email = "ada@example.com"

func signup(password string) any {
	return form("email", email, "username", "ada", "password", password)
}

func TestVerificationAsksForThePasswordAndLogsIn(t *testing.T) {
	app := start(t, "AUTHENTICATION_METHODS=username")
	page := follow(app, app.Post("/account/signup"+toApp, signup(testkit.Password)))
	if strings.Contains(string(page.Body), testkit.Password) {
		t.Error("the page holds the password")
	}
	code := app.Mail.Next(t, email).Code()
	// A signup's code is no way to log in unless ENABLE_EMAIL_LOGIN is set.
	app.Post("/account/verify", form("email", email, "via", "code", "code", code)).Want(403)
	wantBlamed(t, app.Post("/account/verify", filled(page, "code", code)).Want(400), "password", "Password is required.")
	page = app.Post("/account/verify", filled(page, "code", code, "password", "another-Password-9")).Want(409)
	wantBlamed(t, page, "password", "That is not the password")
	wantRedirect(t, app.Post("/account/verify"+toApp, filled(page, "code", code, "password", testkit.Password)), arrival)
}

func TestSignupFollowsTheSettings(t *testing.T) {
	app := start(t, "REQUIRE_VERIFIED_EMAIL=false", "SIGNUP_MAX_PER_IP=1")
	wantRedirect(t, app.Post("/account/signup"+toApp, signup(testkit.Password)), arrival)
	if limited := app.Post("/account/signup", signup(testkit.Password)).Want(429).WantText("Too many attempts."); limited.Header.Get("Retry-After") == "" {
		t.Error("the refusal has no Retry-After")
	}
	closed := app.Replica("ENABLE_SIGNUP=false")
	closed.Get("/account/signup").Want(403)
	closed.Post("/account/signup", signup(testkit.Password)).Want(403)
	if page := closed.Get("/account/login").Want(200); strings.Contains(string(page.Body), "/account/signup") {
		t.Error("the login page offers signup")
	}
}

func TestSignupCodeDoesNotVerifyAStrangersPassword(t *testing.T) {
	app := start(t, "ENABLE_EMAIL_LOGIN=true")
	page := follow(app, app.Post("/account/signup", signup("")))
	app.Mail.Next(t, email)
	app.Post("/account/signup", signup(testkit.Password)).Want(303)
	wantRedirect(t, app.Post("/account/verify"+toApp, filled(page, "code", app.Mail.Next(t, email).Code())), arrival)
	app.Post("/login", testkit.JSON{"login_field": email, "password": testkit.Password}).Want(401)
}

func TestRefusedSignupAsksForItsPasswordAgain(t *testing.T) {
	app := start(t, "ENABLE_EMAIL_LOGIN=true")
	app.NewUser("bob")
	for password, want := range map[string]bool{"": false, testkit.Password: true} {
		page := app.Post("/account/signup", form("email", email, "username", "bob", "password", password))
		wantBlamed(t, page, "username", "That username is taken.")
		_, required := page.Input("password")["required"]
		if required != want || (page.Input("had_password") != nil) != want || strings.Contains(string(page.Body), "Enter your password again.") != want {
			t.Errorf("after the password %q the form is %s", password, page.Body)
		}
	}
	again := app.Post("/account/signup", form("email", email, "username", "ada", "had_password", "")).Want(400)
	wantBlamed(t, again, "password", "Password is required.")

	all := app.Post("/account/signup", form("email", "ada", "username", "a b", "password", "password")).Want(400)
	for field, text := range map[string]string{"email": "Email", "username": "Username", "password": "Password is too common."} {
		wantBlamed(t, all, field, text)
	}
}
