package api_test

import (
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

func TestSignupStoresTheProfileAndNothingElse(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.Post("/signup", JSON{
			"username": " Ada ", "email": "Ada@Example.com ", "password": testkit.Password, "phone_number": "+1 (415) 555-0123",
			"first_name": " Ada ", "last_name": "Lovelace", "roles": []string{"admin"}, "email_verified": true,
		}).Want(201).WantField("email", adaEmail)
		unverified := app.Post("/login", loginAs("ada", testkit.Password)).WantCode(200, "email_unverified").WantField("email", adaEmail)
		wantAnswerHeader(t, unverified, "Set-Cookie", "")

		code := app.Mail.Next(t, adaEmail).Code()
		verified := app.Post("/verify/email", adaCode(code[:3]+" - "+code[3:])).Want(200).WantField("access_token", nil)
		wantAnswerHeader(t, verified, "Set-Cookie", "")
		app.Post("/verify/email", adaCode(code)).WantCode(400, "invalid_code")
		app.Login(&testkit.User{Username: "ada"}).Get("/me").WantField("username", "Ada").WantField("first_name", "Ada").
			WantField("last_name", "Lovelace").WantField("phone_number", "+14155550123").WantField("roles", []string{})
	})
}

func TestSignupNamesTheBadField(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		for _, bad := range [][2]string{
			{"username", "bob@example.com"}, {"username", "+14155550123"}, {"username", " "}, {"email", "ada"},
			{"email", "ada@example.com\r\nBcc: bob@example.com"}, {"phone_number", "12"}, {"phone_number", "1;phone-context=tel:"},
			{"first_name", "A\x00"}, {"last_name", strings.Repeat("x", 101)},
		} {
			body := signupOf("ada", adaEmail, testkit.Password)
			body[bad[0]] = bad[1]
			app.Post("/signup", body).WantCode(400, "invalid_request").Text("fields." + bad[0])
		}
		for _, username := range []string{"a b", ""} { // the service's fault, and the binding's
			all := app.Post("/signup", signupOf(username, "ada", "short")).WantCode(400, "invalid_request")
			for _, field := range []string{"username", "email", "password"} {
				all.Text("fields." + field)
			}
		}
		wantUserTotal(t, app, 0)
	})
}

func TestSignupWithWhatIsTaken(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada", func(u *models.User) { u.PhoneNumber = "+14155550123" })
		app.Post("/signup", signupOf("ADA", "bob@example.com", secondPassword)).WantCode(409, "username_taken")
		body := signupOf("bob", "bob@example.com", secondPassword)
		body["phone_number"] = "+1 415 555 0123"
		app.Post("/signup", body).WantCode(409, "phone_number_taken")

		app.Post("/signup", signupOf("bob", "ADA@example.com", secondPassword)).Want(201).
			WantField("email", adaEmail).WantField("msg", "Check your email for a six-digit code.")
		if notice := app.Mail.Next(t, adaEmail); notice.Code() != "" || !strings.Contains(notice.Subject, "already have an account") {
			t.Errorf("notice %q: %s", notice.Subject, notice.Text)
		}
		wantUserTotal(t, app, 1)
		app.Login(ada)
	})
}

func TestResendMailsOnlyThoseWhoWait(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.NewUser("ada", notYetVerified)
		app.NewUser("verified")
		app.NewUser("disabled", notYetVerified, func(u *models.User) { u.Status = models.StatusDisabled })
		msg := app.Post("/resend/email", JSON{"email": adaEmail}).Text("msg")
		// Ada's second request falls in the cooldown.
		for name, mails := range map[string]int{"ada": 1, "verified": 0, "disabled": 0, "nobody": 0} {
			email := name + "@example.com"
			app.Post("/resend/email", JSON{"email": email}).Want(200).WantField("email", email).WantField("msg", msg)
			wantMailTotal(t, app, email, mails)
		}
	})
}

func TestUnverifiedLoginMailsACode(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada", notYetVerified)
		app.Post("/login", loginAs("ada", secondPassword)).WantCode(401, "authentication_failed")
		wantMailTotal(t, app, adaEmail, 0)
		for range 2 {
			app.Post("/login", ada.Credentials()).WantCode(200, "email_unverified").WantField("access_token", nil)
		}
		wantMailTotal(t, app, adaEmail, 1)
		app.Post("/verify/email", adaCode(app.Mail.Next(t, adaEmail).Code())).Want(200)
		app.Login(ada)
	})
}
