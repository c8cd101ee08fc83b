package security_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/passkeytest"
)

const (
	origin = "http://localhost"
	// WebAuthn takes no IP address for a site.
	withPasskeys = "PUBLIC_URL=" + origin
)

func TestPasskeyFromAddingToRemoving(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada, key := app.NewUser("ada"), passkeytest.New(t, origin)
		app.EnableMFA(ada)
		browser := logIn(app, ada)
		refused := browser.Post(root+"/passkeys/new", withPassword("name", "Laptop", "code", "12345")).Want(400)
		wantProblem(t, refused, "code", "wrong")
		wantText(t, refused, `value="Laptop"`)
		wantProblem(t, browser.Post(root+"/passkeys/new", withPassword("name", strings.Repeat("n", 101))).Want(400), "name", "at most 100")
		wantText(t, browser.Post(root+"/passkeys/finish", form("credential", "{}")).Want(400), "could not add", `action="`+root+`/passkeys/new"`)

		create := browser.Post(root+"/passkeys/new", withPassword("name", markup, "code", app.NextTOTP(ada))).Want(200)
		wantNoText(t, create, "<img src=x")
		name := find(t, create, `name="name" value="([^"]*)"`)
		create.Body = []byte(`{"options":` + find(t, create, `data-options="([^"]*)"`) + `}`)
		credential, err := json.Marshal(key.Create(create))
		testkit.Must(t, err)
		list := follow(browser, browser.Post(root+"/passkeys/finish", form("name", name, "credential", string(credential))))
		wantText(t, list, "Your passkey is added")
		key.Login(app.Client).Want(200)

		rename, remove := find(t, list, `href="([^"]*/rename)"`), find(t, list, `href="([^"]*/remove)"`)
		for _, page := range []*testkit.Response{list, browser.Get(rename), browser.Get(remove)} {
			wantText(t, page, markup)
			wantNoText(t, page, "<img src=x")
		}
		wantProblem(t, browser.Post(rename, form("name", " ")).Want(400), "name", "required")
		wantText(t, follow(browser, browser.Post(rename, form("name", "Phone"))), "is renamed", "Phone")
		wantProblem(t, browser.Post(remove, form("password", "wrong")).Want(403), "password", "not right")
		wantProblem(t, browser.Post(remove, withPassword()).Want(400), "code", "wrong")
		wantText(t, follow(browser, browser.Post(remove, withPassword("code", app.NextTOTP(ada)))), "is removed", "no passkey yet")
		key.Login(app.Client).Want(401)
	}, withPasskeys)
}

func TestAnotherUsersPasskeyCannotBeTouched(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		browser, bob := logIn(app, app.NewUser("ada")), app.Login(app.NewUser("bob"))
		path := fmt.Sprintf("%s/passkeys/%d", root, passkeytest.New(t, origin).Register(bob.Client).Want(201).Int("id"))
		for _, action := range []string{"/rename", "/remove"} {
			browser.Get(path + action).Want(404)
			browser.Post(path+action, withPassword("name", "Mine")).Want(404)
		}
		bob.Get("/passkeys").WantField("passkeys.0.name", "Passkey")
	}, withPasskeys)
}
