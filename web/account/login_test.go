package account_test

import (
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

func TestPagesAreTheSameForKnownAndUnknownUsers(t *testing.T) {
	app := start(t, "ENABLE_EMAIL_LOGIN=true")
	app.NewUser("ada")
	for _, path := range []string{"login", "login/password", "login/email", "login/code", "signup", "verify", "verify/resend", "forgot", "forgot/code"} {
		answer := func(name string) string {
			email := name + "@example.com"
			page := app.Post("/account/"+path, form("login_field", email, "email", email, "username", "new"+name,
				"password", "not-Her-password-4", "new_password", "not-Her-password-4", "code", "nonsense"))
			if page.Status == 303 {
				page = follow(app, page)
			}
			return strings.ReplaceAll(string(page.Body), name+"@", "@")
		}
		if known, unknown := answer("ada"), answer("bob"); known != unknown || known == "" {
			t.Errorf("/account/%s differs:\n%s\n%s", path, known, unknown)
		}
	}
}

func TestErrorsStandBesideTheirFieldAndTypingIsKept(t *testing.T) {
	app := start(t)
	app.NewUser("ada")
	const markup = `"><img src=x>`
	page := app.Post("/account/login/password", form("login_field", markup, "password", "wrong-secret")).Want(401).WantText(markup)
	wantBlamed(t, page, "password", "The login or the password is not right.")
	if body := string(page.Body); strings.Contains(body, "<img") || strings.Contains(body, "wrong-secret") ||
		page.Input("login_field")["autocomplete"] != "username" || page.Input("password")["autocomplete"] != "current-password" {
		t.Errorf("the password page is %s", body)
	}
	for _, fault := range []struct{ field, value, text string }{
		{"email", "bob", "Email address must be"},
		{"email", strings.Repeat("é", 321), "Email address must be at most 320 characters."},
		{"username", "", "Username is required."},
		{"username", "ada", "That username is taken."},
		{"password", "password", "Choose a password"},
	} {
		typed := form("email", "bob@example.com", "username", "bob", "password", testkit.Password, fault.field, fault.value)
		page := app.Post("/account/signup", typed)
		wantBlamed(t, page, fault.field, fault.text)
		if page.Input("email")["value"] != typed.Get("email") || page.Input("username")["value"] != typed.Get("username") || page.Input("password")["value"] != "" {
			t.Errorf("after a bad %s the form is %s", fault.field, page.Body)
		}
	}
	wantBlamed(t, app.Post("/account/login", form("login_field", "ada@")).Want(400), "login_field", "Email or username must be")
	app.Post("/account/login", form("login_field", strings.Repeat("a", 65<<10))).Want(413)
	app.Post("/account/verify", form("code", "1", "email", "\x00")).Want(400).WantText("Please check what you entered.")
}

func TestSecondFactorTakesARecoveryCodeAndRemembersTheBrowser(t *testing.T) {
	app := start(t)
	ada, browser := app.NewUser("ada"), app.WithCookies()
	app.EnableMFA(ada)
	page := follow(app, browser.Post("/account/login/password"+toApp, credentials(ada)))
	page = browser.Post("/account/mfa"+toApp, filled(page, "code", "abcdef")).Want(401)
	wantBlamed(t, page, "code", "That code is wrong")
	page = follow(app, browser.Post("/account/mfa"+toApp, filled(page, "switch", "", "recovery", ""))).WantText("Recovery code")
	wantRedirect(t, browser.Post("/account/mfa"+toApp, filled(page, "code", ada.RecoveryCodes[0], "remember_device", "on")), arrival)
	app.SessionOf(exchange(t, app, browser.Post("/account/login/password"+withPKCE, credentials(ada))))
}

func TestRequiredEnrolmentComesBeforeTheApp(t *testing.T) {
	app := start(t)
	ada, browser := app.NewUser("ada"), app.WithCookies()
	organization := models.Organization{ID: app.NewOrganization("Acme", ada)}
	testkit.Must(t, app.DB.Write(t.Context()).Model(&organization).Update("require_mfa", true).Error)
	wantRedirect(t, browser.Post("/account/login/password"+toApp, credentials(ada)), "/account/security"+toApp)
	wantRedirect(t, browser.Get("/account/login"+toApp), "/account/security"+toApp)
}

func TestWithoutPasswordsOneMailedCodeSignsUpOrLogsIn(t *testing.T) {
	app := start(t, "ENABLE_PASSWORD_LOGIN=false", "ENABLE_EMAIL_LOGIN=true")
	const email = "ada@example.com"
	page := follow(app, app.Post("/account/signup"+withPKCE, form("email", email, "username", "ada")))
	done := app.Post("/account/verify"+withPKCE, filled(page, "code", app.Mail.Next(t, email).Code()))
	app.SessionOf(exchange(t, app, done)).Get("/me").WantField("email_verified", true)

	page = follow(app, app.Post("/account/login"+toApp, form("login_field", email)))
	wantBlamed(t, app.Post("/account/login/code"+toApp, filled(page, "code", "wrong")).Want(401), "code", "That code is wrong")
	wantRedirect(t, app.Post("/account/login/code"+toApp, filled(page, "code", app.Mail.Next(t, email).Code())), arrival)
	app.Get("/account/forgot").Want(403)
}

func TestALoginEndsTheSessionWhoseCookiesItOverwrites(t *testing.T) {
	app := start(t)
	ada, browser := app.NewUser("ada"), app.WithCookies()
	old := app.WithToken(browser.Post("/account/login/password", credentials(ada)).Want(303).Cookie("access_token").Value)
	browser.Post("/account/login/password"+withPKCE, credentials(ada)).Want(303) // sets no cookies
	old.Get("/me").Want(200)
	browser.Post("/account/login/password", credentials(ada)).Want(303)
	old.Get("/me").Want(401)
	browser.Get("/me").Want(200)
}
