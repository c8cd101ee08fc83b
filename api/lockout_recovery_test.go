package api_test

import (
	"fmt"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

func TestAnAdministratorSeesADeviceLockAndLiftsItWithANewPassword(t *testing.T) {
	testkit.Run(t, func(_ *testing.T, app *testkit.App) {
		device := app.Login(app.NewUser("ada")).Device
		app.Post("/login", JSON{"login_field": "ada", "password": "wrong", "device_token": device}).Want(401)
		app.Admin().Get("/admin/api/users/1").WantField("locked", true)
		app.Post("/login", loginAs("ada", "wrong")).Want(401)

		app.Admin().Do("PATCH", "/admin/api/users/1", JSON{"password": secondPassword}).Want(200)
		app.SessionOf(app.Post("/login", loginAs("ada", secondPassword)))
	}, "LOGIN_MAX_FAILURES_PER_ACCOUNT=1")
}

func TestAScriptsLoginsDoNotPushOutTheOwnersPhone(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		phone := app.SessionOf(app.WithHeader("User-Agent", "phone").Post("/login", ada.Credentials()))
		app.Clock.Advance(app.Config.Tokens.RefreshGrace)
		app.Login(ada)
		var script models.Device
		testkit.Must(t, app.DB.Read(t.Context()).Take(&script, "user_agent <> 'phone'").Error)
		for i := range 48 {
			script.ID = fmt.Sprint("script", i)
			testkit.Must(t, app.DB.Write(t.Context()).Create(&script).Error)
		}
		app.Login(ada)
		devices := phone.Get("/devices").WantField("devices.49.current", true).List("devices")
		wantSameJSON(t, len(devices), 50)
	})
}

func TestRememberingADeviceVoidsItsEarlierToken(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		earlier := app.EnableMFA(ada)
		challenge := app.Post("/login", JSON{"login_field": "ada", "password": testkit.Password, "device_token": earlier.Device}).Text("mfa_token")
		app.SessionOf(app.Post("/mfa/login", JSON{"mfa_token": challenge, "code": app.NextTOTP(ada), "remember_device": true}))
		listing := earlier.Get("/devices").WantField("devices.0.current", true)
		listing.Text("devices.0.skips_mfa_until")
		wantSameJSON(t, len(listing.List("devices")), 1)
	})
}

func TestSigningUpAgainDoesNotLiftAPendingStatus(t *testing.T) {
	testkit.Run(t, func(_ *testing.T, app *testkit.App) {
		app.NewUser("ada", notYetVerified, func(u *models.User) { u.Status = models.StatusPending })
		app.Post("/signup", signupOf("again", adaEmail, secondPassword)).Want(201)
		app.Admin().Get("/admin/api/users/1").Want(200).WantField("status", "pending")
	})
}

func TestAWrongAdminKeyIsRecordedOncePerNetwork(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		for range 2 {
			app.WithToken("not-the-key").Get("/admin/api/users").Want(401)
		}
		wantSameJSON(t, len(app.Events("admin.access_denied")), 1)
	})
}

func TestAnEmailChangeThatMailsNothingSaysSo(t *testing.T) {
	testkit.Run(t, func(_ *testing.T, app *testkit.App) {
		session, change := app.Login(app.NewUser("ada")), JSON{"new_email": "ada@example.org", "password": testkit.Password}
		session.Post("/email/change", change).Want(200)
		session.Post("/email/change", change).WantCode(429, "rate_limited")
	})
}
