package sqllogin_test

import (
	"fmt"
	"net/url"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
)

func TestColumnsBecomeClaimsOfALinkedUser(t *testing.T) {
	onBoth(t, func(t *testing.T, app *testkit.App, _ *team) {
		local := app.NewUser("ada")
		first := app.SessionOf(app.Post("/crypt", as("ada", testkit.Password)).WantField("user.username", "ada"))
		id := first.Get("/me").Want(200).Int("id")
		if id == local.ID {
			t.Fatal("merged with the local account that has the same address")
		}
		refreshed := app.SessionOf(app.Refresh(first.Refresh))
		claims := testkit.Claims(t, refreshed.Access)
		got := fmt.Sprintln(claims["sub"], claims["name_identifier"], claims["roles"], claims["note"], claims["amr"])
		if want := fmt.Sprintln(id, "41 [admin editor] none [pwd sql]"); got != want {
			t.Errorf("the claims are %s, want %s", got, want)
		}
		refreshed.Get("/admin/api/users").Want(403)

		form := url.Values{"_username": {"ada"}, "password": {testkit.Password}}
		app.Post("/hash/", nil).Want(400).WantField("fields.password", "is required")
		session := app.SessionOf(app.Post("/hash", form).WantField("user", JSON{"id": 41, "name": "ada", "username": "ada"}))
		session.Get("/me").WantField("id", id)
		app.Admin().Get("/admin/api/users?q=*ada").WantField("users.0.id", id).WantField("users.0.metadata.sql_login.id", "41")

		app.Admin().Do("PATCH", fmt.Sprint("/admin/api/users/", id), JSON{"status": "disabled"}).Want(200)
		app.Post("/crypt", as("ada", testkit.Password)).WantCode(401, "authentication_failed")
	})
}

func TestParallelFirstLoginsLinkOneUser(t *testing.T) {
	onBoth(t, func(t *testing.T, app *testkit.App, _ *team) {
		for _, response := range testkit.Parallel(6, func(int) *testkit.Response { return app.Post("/crypt", as("ada", testkit.Password)) }) {
			response.Want(200)
		}
		if users := app.Admin().Get("/admin/api/users").List("users"); len(users) != 1 {
			t.Errorf("got %d users, want 1", len(users))
		}
	})
}

func TestSecondFactorKeepsTheClaims(t *testing.T) {
	onBoth(t, func(t *testing.T, app *testkit.App, _ *team) {
		session := app.SessionOf(app.Post("/hash", as("ada", testkit.Password)))
		user := &testkit.User{TOTPKey: session.Post("/mfa/activate", JSON{}).Want(200).Text("key")}
		session.Post("/mfa/verify", JSON{"code": app.NextTOTP(user)}).Want(200)

		challenge := app.Post("/crypt", as("ada", testkit.Password)).WantCode(200, "mfa_required").WantField("access_token", nil)
		done := app.Post("/mfa/login", JSON{"mfa_token": challenge.Text("mfa_token"), "code": app.NextTOTP(user), "remember_device": true})
		done.Want(200).WantField("user.roles", []string{"admin", "editor"})
		app.SessionOf(app.Post("/crypt", as("ada", testkit.Password, "device_token", done.Text("device_token"))))
	})
}

func TestLockoutProcedure(t *testing.T) {
	t.Parallel()
	tm := newPeople(t)
	app := tm.serve(database.SQLite, onFailure, onSuccess)
	app.Post("/hash", as("ada", testkit.Password)).Want(200)
	app.Post("/crypt", as("ada", testkit.Password)).Want(200)
	app.Post("/hash", as("nobody", "wrong")).WantCode(401, "authentication_failed")
	for range 3 {
		app.Post("/hash", as("ada", "wrong")).WantCode(401, "authentication_failed")
	}
	wantText(t, app.Post("/hash", as("ada", testkit.Password)).Want(423), "<b>Locked</b>")
	tm.wantCalls("succeeded 41, failed 41 ada, failed 41 ada, failed 41 ada")

	for _, hash := range []string{"NULL", "''", "'" + testkit.Password + "'"} {
		tm.exec("UPDATE people SET failures = 0, hash = " + hash)
		app.Post("/hash", as("grace", testkit.Password)).WantCode(401, "authentication_failed")
	}
	app.Replica("ENABLE_PASSWORD_LOGIN=false").Post("/hash", as("ada", testkit.Password)).WantCode(403, "password_login_disabled")
}

func TestFunctionsAreInTheSpec(t *testing.T) {
	t.Parallel()
	app := newPeople(t).serve(database.SQLite)
	spec := app.Get("/openapi.json").WantField("paths./crypt.post.requestBody.content.application/json.schema.required", []string{"userName", "password"})
	document, err := openapi3.NewLoader().LoadFromData(spec.Body)
	testkit.Must(t, err)
	testkit.Must(t, document.Validate(t.Context()))
}
