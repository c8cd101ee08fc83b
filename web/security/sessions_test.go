package security_test

import (
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

const sessions = root + "/sessions"

func TestEndOneSessionOrAll(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada", func(user *models.User) { user.FirstName = markup })
		browser := logIn(app, ada)
		app.Clock.Advance(time.Minute)
		phone := logInFrom(app.WithIP("203.0.113.7").WithHeader("User-Agent", "Android Firefox/140 "+markup), app, ada)

		list := browser.Get(sessions).Want(200)
		wantText(t, list, "Firefox, Android", "203.0.113.7", "Last used "+app.Clock.Now().Format("2006-01-02 15:04"))
		if first := find(t, list, `(?s)<li>(.*?)</li>`); !strings.Contains(first, "This device") || strings.Contains(first, "<button") {
			t.Errorf("the first session is not marked as this one: %s", first)
		}
		for _, page := range []*testkit.Response{list, browser.Get(root)} {
			wantText(t, page, markup)
			wantNoText(t, page, "<img src=x")
		}

		wantText(t, follow(browser, browser.Post(sessions, form("session", find(t, list, `name="session" value="([^"]*)"`)))), "is logged out")
		phone.Get("/me").Want(401)

		other := app.Login(ada)
		wantText(t, browser.Post(sessions, form("session", "")).Want(404), "could not find")
		app.Clock.Advance(time.Hour) // so that the request refreshes before it logs out
		wantRedirect(t, browser.Post(sessions, form("everywhere", "")), "/account/login?next=security&notice=sessions_ended")
		app.Refresh(other.Refresh).Want(401)
		wantRedirect(t, browser.Get(root), "/account/login?next=security")
	})
}

func TestOnlyItsOwnerEndsASessionOrForgetsADevice(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		app.EnableMFA(ada)
		browser, bob := logIn(app, ada), logIn(app, app.NewUser("bob"))
		list := browser.Get(sessions)
		device := form("device", find(t, list, `name="device" value="([^"]*)"`))

		bob.Post(sessions, form("session", find(t, list, `name="session" value="([^"]*)"`))).Want(404)
		bob.Post(sessions, device).Want(404)
		if after := browser.Get(sessions); string(after.Body) != string(list.Body) {
			t.Fatalf("another user changed the page to %s", after.Body)
		}

		forgotten := follow(browser, browser.Post(sessions, device))
		wantText(t, forgotten, "is forgotten")
		wantNoText(t, forgotten, "Remembered devices")
		browser.Post("/login", ada.Credentials()).WantCode(200, "mfa_required")
	})
}

func TestStrictReauthenticationOnThePages(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite, "STRICT_REAUTHENTICATION=true")
	ada := app.NewUser("ada")
	other := app.EnableMFA(ada)
	browser := logIn(app, ada)
	wantText(t, browser.Get(root+"/password"), `name="code"`)
	wantNoText(t, browser.Get(sessions), `name="password"`)

	app.Clock.Advance(11 * time.Minute)
	id := find(t, browser.Get(sessions), `name="session" value="([^"]*)"`)
	wantProblem(t, browser.Post(sessions, form("session", id)).Want(400), "password", "required")
	wantProblem(t, browser.Post(sessions, form("everywhere", "", "password", "wrong")).Want(403), "password", "not right")
	other.Get("/me").Want(200)
	browser.Post(sessions, withPassword("session", id)).Want(303)
	other.Get("/me").Want(401)
	wantRedirect(t, browser.Post(sessions, withPassword("everywhere", "")), "/account/login?next=security&notice=sessions_ended")
}
