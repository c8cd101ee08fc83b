package account_test

import (
	"strings"
	"testing"
)

func TestStagesCanBeOpenedAgainAndKeepTheName(t *testing.T) {
	app := start(t, "ENABLE_EMAIL_LOGIN=true")
	ada, browser := app.NewUser("ada"), app.WithCookies()
	identified := browser.Post("/account/login"+toApp, form("login_field", email))
	wantRedirect(t, identified, "/account/login/password"+toApp)
	if cookie := identified.Cookie("login_progress"); !cookie.HttpOnly || cookie.MaxAge != 15*60 {
		t.Errorf("the cookie is %v", cookie)
	}
	wantRedirect(t, browser.Post("/account/login/email"+toApp, form("email", email)), "/account/login/code"+toApp)
	for path, field := range map[string]string{"login/code": "email", "login/password": "login_field", "login?prompt=login": "login_field", "forgot": "email"} {
		if got := browser.Get("/account/" + path).Want(200).Input(field)["value"]; got != email {
			t.Errorf("%s has the name %q", path, got)
		}
	}
	wantRedirect(t, browser.Get("/account/mfa"), "/account/login")

	wantRedirect(t, browser.Post("/account/login/password"+toApp, credentials(ada)), arrival)
	for _, path := range []string{"login/password", "login/code"} {
		wantRedirect(t, browser.Get("/account/"+path), "/account/login")
	}
}

func TestAskingForAMailNamesTheCooldown(t *testing.T) {
	app := start(t, "ENABLE_EMAIL_LOGIN=true", "EMAIL_RESEND_COOLDOWN=45s")
	for _, path := range []string{"login/email", "verify/resend", "forgot"} {
		follow(app, app.Post("/account/"+path, form("email", email))).WantText("unless you asked too soon").WantText("one mail in 45 seconds")
	}
	eager := app.Replica("EMAIL_RESEND_COOLDOWN=0s")
	if page := follow(eager, eager.Post("/account/forgot", form("email", email))); strings.Contains(string(page.Body), "seconds") {
		t.Errorf("with no cooldown the page is %s", page.Body)
	}
}
