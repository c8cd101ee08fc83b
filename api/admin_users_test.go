package api_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

func wantNewestEvent(app *testkit.App, eventType string, user *testkit.User, actor string) *testkit.Response {
	return app.Admin().Get(fmt.Sprintf("/admin/api/audit-events?type=%s&user_id=%d", eventType, user.ID)).Want(200).
		WantField("events.0.type", eventType).WantField("events.0.actor", actor)
}

func TestEveryAdminOperationIsAuditedWithItsActor(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		replica, root := app.Replica(), app.NewUser("root", withAdminRole)
		administerOneUser(t, replica, app.Admin(), "api_key", "ada")
		administerOneUser(t, replica, app.Login(root).Client, fmt.Sprintf("user:%d", root.ID), "bob")
	}, "LOGIN_MAX_FAILURES_PER_ACCOUNT=1", "ENABLE_SIGNUP=false")
}

// administerOneUser takes a user from creation to deletion, and watches on app.
func administerOneUser(t *testing.T, app *testkit.App, admin *testkit.Client, actor, name string) {
	user := &testkit.User{Username: name, Email: name + "@example.com"}
	user.ID = admin.Post("/admin/api/users", JSON{"username": name, "email": user.Email, "password": testkit.Password, "email_verified": true}).
		Want(201).WantField("status", "active").WantField("last_login_at", nil).Int("id")
	path := adminPathOf(user)
	do := func(method, suffix string, body any, event string) *testkit.Response {
		t.Helper()
		response := admin.Do(method, path+suffix, body).Want(200)
		wantNewestEvent(app, event, user, actor).WantField("events.0.request_id", response.Header.Get("X-Request-Id"))
		return response
	}
	wantNewestEvent(app, "user.created", user, actor)
	do("POST", "/password-reset-email", nil, "password_reset.requested")
	reset := linkReset(t, app.Mail.Next(t, user.Email))

	do("PATCH", "", JSON{"roles": []string{"editor"}, "metadata": JSON{"plan": "pro"}, "first_name": "A"}, "user.updated")
	app.Post("/login", loginAs(name, secondPassword)).Want(401)
	app.Post("/login", user.Credentials()).Want(401)
	admin.Get(path).Want(200).WantField("locked", true).WantField("mfa_locked", false)
	do("POST", "/unlock", nil, "user.unlocked")

	app.EnableMFA(user).Get("/me").WantField("roles", []string{"editor"}).WantField("metadata.plan", "pro").WantField("first_name", "A")
	do("DELETE", "/mfa", nil, "mfa.disabled")
	admin.Do("DELETE", path+"/mfa", nil).WantCode(409, "mfa_not_enabled")
	user.TOTPKey = ""

	session := app.Login(user)
	admin.Get(path + "/sessions").Want(200).Text("sessions.0.id")
	do("DELETE", "/sessions", nil, "user.logged_out")
	wantSessionOver(app, session)

	session = app.Login(user)
	do("PATCH", "", JSON{"password": secondPassword}, "password.changed")
	wantSessionOver(app, session)
	app.Post("/password/reset/new", reset).WantCode(400, "invalid_code")
	session = app.SessionOf(app.Post("/login", loginAs(name, secondPassword)))

	do("PATCH", "", JSON{"email": name + "@example.org"}, "email.changed").WantField("email", name+"@example.org").WantField("email_verified", false)
	do("DELETE", "", nil, "user.deleted")
	wantSessionOver(app, session)
	admin.Get(path).WantCode(404, "not_found")
}

func TestDisablingTakesEffectAtOnceAndForGood(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		replica := app.Replica()
		for _, status := range []string{"disabled", "pending"} {
			user := app.NewUser(status)
			parent := replica.Login(user)
			current := replica.SessionOf(replica.Refresh(parent.Refresh))
			app.Post("/password/reset", JSON{"email": user.Email}).Want(200)
			reset := app.Mail.Next(t, user.Email)
			app.Admin().Do("PATCH", adminPathOf(user), JSON{"status": status}).Want(200).WantField("status", status)
			wantNewestEvent(app, "user.updated", user, "api_key").WantField("events.0.data.status", status)
			wantSessionOver(replica, parent) // inside the grace
			wantSessionOver(replica, current)
			replica.Post("/login", user.Credentials()).WantCode(401, "authentication_failed")
			app.Admin().Post(adminPathOf(user)+"/password-reset-email", nil).WantCode(409, "reset_not_possible")

			app.Admin().Do("PATCH", adminPathOf(user), JSON{"status": "active"}).Want(200)
			wantSessionOver(replica, parent)
			wantSessionOver(replica, current)
			replica.Post("/password/reset/new", linkReset(t, reset)).WantCode(400, "invalid_code")
		}
	})
}

func TestABadAdminRequestChangesNothing(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		admin, path := app.Admin(), adminPathOf(app.NewUser("ada"))
		app.NewUser("bob")
		before := admin.Get(path).Want(200)
		for field, value := range (JSON{
			"status": "gone", "roles": []string{`a"b`}, "email": "", "email_verified": "yes", "username": " ",
			"metadata": JSON{"text": strings.Repeat("x", 17<<10)},
		}) {
			admin.Do("PATCH", path, JSON{"email": "new@example.com", field: value}).Want(400).Text("fields." + field)
		}
		admin.Do("PATCH", path, JSON{"metadata": []int{1}}).WantCode(400, "invalid_request")
		admin.Do("PATCH", path, JSON{"password": "password"}).WantCode(400, "weak_password")
		admin.Do("PATCH", path, JSON{"email": "BOB@example.com"}).WantCode(409, "email_taken")
		admin.Do("PATCH", path, JSON{"username": "Bob", "password": secondPassword}).WantCode(409, "username_taken")
		wantSameAnswer(t, before, admin.Get(path))
		wantMailTotal(t, app, adaEmail, 0)

		admin.Post("/admin/api/users", JSON{"username": "eve"}).Want(400).Text("fields.email")
		wantStatusTally(t, testkit.Parallel(4, func(int) *testkit.Response {
			return admin.Post("/admin/api/users", JSON{"email": "eve@example.com"})
		}), map[int]int{201: 1, 409: 3})
		for _, route := range app.Routes() {
			for _, id := range []string{"999", "0", "ada"} {
				if strings.HasPrefix(route.Path, "/admin/api/users/{id}") && strings.Count(route.Path, "{") == 1 {
					admin.Do(route.Method, strings.Replace(route.Path, "{id}", id, 1), nil).Want(404)
				}
			}
		}
	})
}
