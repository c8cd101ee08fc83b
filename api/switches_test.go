package api_test

import (
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

func TestSignupTurnedOff(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.Post("/signup", signupOf("bob", "bob@example.com", testkit.Password)).WantCode(403, "signup_disabled")
		wantUserTotal(t, app, 0)
		app.Login(app.NewUser("ada"))
	}, "ENABLE_SIGNUP=false")
}

func TestPasswordsTurnedOff(t *testing.T) {
	testkit.Run(t, func(_ *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		off := app.Replica("ENABLE_PASSWORD_LOGIN=false").WithToken(app.Login(ada).Access)
		for route, body := range map[string]JSON{
			"/login":              ada.Credentials(),
			"/signup":             signupOf("bob", "bob@example.com", testkit.Password),
			"/password/reset":     {"email": adaEmail},
			"/password/reset/new": adaReset("123456"),
			"/password/change":    {"password": testkit.Password, "new_password": secondPassword},
		} {
			off.Post(route, body).WantCode(403, "password_login_disabled")
		}
	})
}

func TestVerificationNotRequired(t *testing.T) {
	testkit.Run(t, func(_ *testing.T, app *testkit.App) {
		app.Login(app.NewUser("ada", notYetVerified)).Get("/me").WantField("email_verified", false)
		// Having logged in, the account is no longer open to replacement.
		app.Post("/signup", signupOf("stranger", adaEmail, secondPassword)).Want(201)
		app.Post("/login", loginAs(adaEmail, secondPassword)).Want(401)
	}, "REQUIRE_VERIFIED_EMAIL=false")
}

func TestAutomaticResendTurnedOff(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.Post("/login", app.NewUser("ada", notYetVerified).Credentials()).WantCode(200, "email_unverified")
		wantMailTotal(t, app, adaEmail, 0)
		app.Post("/verify/email", adaCode(mailAdaBy(t, app, "/resend/email").Code())).Want(200)
	}, "AUTO_RESEND_EMAIL=false")
}
