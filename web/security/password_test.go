package security_test

import (
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

func TestChangePassword(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		browser, other := logIn(app, ada), app.Login(ada)
		const path = root + "/password"
		wantText(t, browser.Get(path), `autocomplete="username"`, `autocomplete="current-password"`, `autocomplete="new-password"`)

		wrong := browser.Post(path, form("password", "not-the-password", "new_password", newPassword)).Want(403)
		wantProblem(t, wrong, "password", "not right")
		wantNoText(t, wrong, "not-the-password", newPassword)
		wantProblem(t, browser.Post(path, withPassword("new_password", "password")).Want(400), "new_password", "not easy to guess")
		wantProblem(t, browser.Post(path, form("password", strings.Repeat("x", 4097), "new_password", newPassword)).Want(400), "password", "")
		browser.Post(path, withPassword("new_password", strings.Repeat("x", 65<<10))).Want(413)

		wantText(t, follow(browser, browser.Post(path, withPassword("new_password", newPassword))), "Your password is changed")
		other.Get("/me").Want(401)
		app.Post("/login", testkit.JSON{"login_field": "ada", "password": newPassword}).Want(200)
	})
}

func TestAnAccountWithoutAPasswordReauthenticatesOtherwise(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		browser := logIn(app, ada)
		change := func(column string, value any) {
			testkit.Must(t, app.DB.Write(t.Context()).Model(&models.User{ID: ada.ID}).Update(column, value).Error)
		}
		const path = root + "/password"
		change("password_hash", "")
		wantNoText(t, browser.Get(path).Want(200), `name="password"`, `name="email_code"`)
		wantText(t, browser.Post(root+"/totp", form()).Want(200), "Scan the QR code")

		app.Clock.Advance(11 * time.Minute)
		change("email_verified", false)
		wantText(t, browser.Get(path), "Log in again")
		change("email_verified", true)
		wantText(t, browser.Post(path, form("new_password", newPassword)).Want(403), "confirm that it is you", `name="send_code"`)
		wantText(t, follow(browser, browser.Post(path, form("send_code", ""))), "Check your email", "Set a password")
		code := app.Mail.Next(t, ada.Email).Code()
		wantProblem(t, browser.Post(path, form("email_code", code+"0", "new_password", newPassword)).Want(400), "email_code", "wrong")
		wantText(t, follow(browser, browser.Post(path, form("email_code", code, "new_password", newPassword))), "Your password is set")
		app.Post("/login", testkit.JSON{"login_field": "ada", "password": newPassword}).Want(200)
	})
}
