package api_test

import (
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

func TestFromSignupToLogout(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := &testkit.User{Username: "ada", Email: "ada@example.com"}
		app.Post("/signup", JSON{"username": ada.Username, "email": ada.Email, "password": testkit.Password}).Want(201)
		app.Post("/login", ada.Credentials()).WantCode(200, "email_unverified")
		app.Post("/verify/email", JSON{"email": ada.Email, "code": app.Mail.Next(t, ada.Email).Code()}).Want(200)

		app.EnableMFA(ada)
		app.Post("/login", ada.Credentials()).WantCode(200, "mfa_required").WantField("access_token", nil)
		session := app.SessionOf(app.Refresh(app.Login(ada).Refresh))
		session.Get("/me").Want(200).WantField("email", ada.Email).WantField("mfa_enabled", true)

		session.Post("/logout", nil).Want(200)
		session.Get("/me").WantCode(401, "invalid_token")
		app.Refresh(session.Refresh).WantCode(401, "invalid_token")
	})
}
