package sqllogin_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

const twoTries = "LOGIN_MAX_FAILURES_PER_ACCOUNT=2"

func TestFailuresWithoutARowLockTheLinkedUser(t *testing.T) {
	onBoth(t, func(t *testing.T, app *testkit.App, _ *team) {
		local := app.NewUser("ada")
		known := app.SessionOf(app.Post("/crypt", as("ada", testkit.Password)))
		user := fmt.Sprint("/admin/api/users/", known.Get("/me").Int("id"))

		app.Post("/crypt", as(" ADA", "wrong", "note", "1")).Want(401)
		app.Login(local) // resets nothing of the other Ada's
		app.Post("/crypt", as("ada", "wrong", "note", "2")).Want(401)
		app.Post("/crypt", as("ada", testkit.Password)).Want(401)
		app.Post("/hash", as("ada", testkit.Password)).Want(401)
		app.Admin().Get(user).WantField("locked", true)
		app.Login(local)

		app.Post("/crypt", as("ada", testkit.Password, "device_token", known.Device)).Want(200)
		app.Admin().Post(user+"/unlock", nil).Want(200)
		app.Post("/crypt", as("ada", testkit.Password)).Want(200)

		var identities []models.Identity
		testkit.Must(t, app.DB.Read(t.Context()).Find(&identities, "issuer = 'sql'").Error)
		if len(identities) != 1 || !strings.HasPrefix(string(identities[0].LoginName), "SQL:") {
			t.Errorf("want one identity with a digest for a name, got %v", identities)
		}
	}, twoTries)
}

func TestALockHidesWhatTheFunctionSaid(t *testing.T) {
	onBoth(t, func(t *testing.T, app *testkit.App, tm *team) {
		generic := app.Post("/hash", as("nobody", "wrong")).Want(401)
		app.Post("/hash", as("ada", "wrong")).Want(404)
		tm.exec("UPDATE people SET failures = 3")
		app.Post("/hash", as("ada", testkit.Password)).Want(423) // a refusal counts too

		for _, change := range []string{"SELECT 1", "UPDATE people SET failures = 0", "DROP TABLE people"} {
			tm.exec(change)
			for _, password := range []string{testkit.Password, "wrong"} {
				if got := app.Post("/hash", as("ada", password)).Want(401); !bytes.Equal(got.Body, generic.Body) {
					t.Errorf("after %s got %s, want %s", change, got.Body, generic.Body)
				}
			}
		}
		tm.wantCalls("failed 41 ada")
		app.Admin().Get("/admin/api/users").WantField("users", []any{})
	}, twoTries, onFailure, onSuccess, "LEGACY_STATUS_CODES=true")
}

func TestADeviceBuysNoGuesses(t *testing.T) {
	onBoth(t, func(t *testing.T, app *testkit.App, tm *team) {
		device := app.SessionOf(app.Post("/crypt", as("ada", testkit.Password))).Device
		guess := func(name, password string) *testkit.Response {
			return app.Post("/crypt", as(name, password, "device_token", device))
		}
		rename := func(from, to string) { tm.exec("UPDATE people SET name = '" + to + "' WHERE name = '" + from + "'") }

		// Under a name that Latchkey has not seen, the failures cannot find her device.
		rename("ada", "countess")
		guess("countess", "wrong").Want(401)
		guess("countess", "wrong").Want(401)
		guess("countess", testkit.Password).Want(401)

		// Her old name passes to Grace, while the failures go to Ada's device.
		rename("grace", "ada")
		guess("ada", "wrong").Want(401)
		guess("ada", "wrong").Want(401)
		guess("ada", testkit.Password).Want(401)
		app.Post("/crypt", as("ada", testkit.Password)).Want(200).WantField("user.name_identifier", 42)
	}, twoTries)
}
