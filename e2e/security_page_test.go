package e2e

import (
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/browsertest"
	"github.com/latchkey-auth/latchkey/models"
)

// startOnLocalhost serves under a name, since WebAuthn takes no IP address for a site.
func startOnLocalhost(t *testing.T) (app *testkit.App, public string) {
	t.Helper()
	front := httptest.NewUnstartedServer(nil)
	public = "http://" + strings.Replace(front.Listener.Addr().String(), "127.0.0.1", "localhost", 1)
	app = testkit.Start(t, database.SQLite, "PUBLIC_URL="+public)
	target, err := url.Parse(app.URL)
	testkit.Must(t, err)
	front.Config.Handler = httputil.NewSingleHostReverseProxy(target)
	front.Start()
	t.Cleanup(front.Close)
	return app, public
}

func TestSecurityPagesInChromium(t *testing.T) {
	t.Parallel()
	tab := browsertest.Open(t).AddAuthenticator()
	app, public := startOnLocalhost(t)
	user := app.NewUser("ada", func(user *models.User) { user.FirstName, user.LastName = "Ada", "Lovelace" })
	strict := models.Organization{ID: app.NewOrganization("Acme", user)}
	testkit.Must(t, app.DB.Write(t.Context()).Model(&strict).Update("require_mfa", true).Error)
	notes := servePage(t, "<p>Your notes</p>")
	app.NewClientApp("Notes", notes)
	overview := public + "/account/security?" + url.Values{"client_id": {"Notes"}, "redirect_uri": {notes}}.Encode()

	shows := func(text string) {
		t.Helper()
		tab.WaitText(text).Eval(`document.readyState === "complete" || new Promise(loaded => addEventListener("load", () => loaded(true)))`)
		if violations := tab.Axe(); len(violations) > 0 {
			t.Errorf("the page with %q: %q", text, violations)
		}
	}
	open := func(path string) { tab.Click(`a[href*="` + path + `?"]`) }
	const send = "form.stack > button"
	beginPasskey := func(name string) {
		open("/passkeys/new")
		tab.Type("#name", name).Type("#password", testkit.Password).Type("#code", app.NextTOTP(user))
	}

	tab.Navigate(overview).Type("#login_field", user.Email).Click("button.primary")
	tab.Type("#password", testkit.Password).Click("button.primary")
	shows("Your organization requires")
	tab.Type("#password", testkit.Password).Click(send).WaitText("Scan the QR code")
	user.TOTPKey = strings.ReplaceAll(tab.Eval(`document.querySelector(".secret").textContent`).(string), " ", "")
	tab.Type("#code", "12345").Click(send)
	shows("That code is wrong")
	tab.Eval(`document.querySelector(".scan img").decode().then(() => document.querySelector("#code").value = "")`)
	tab.Type("#code", app.NextTOTP(user)).Click(send)
	shows("Save your recovery codes")
	tab.Click("a.primary").WaitText("Your notes")

	tab.Navigate(overview)
	shows("10 left")
	open("/passkeys")
	shows("no passkey yet")
	beginPasskey("Work laptop")
	shows("tell passkeys apart")
	tab.Click(send)
	shows("Create passkey")
	tab.Click(send)
	shows("Your passkey is added")
	beginPasskey("Again")
	tab.Click(send).WaitText("Create passkey").Click(send)
	shows("already has a passkey")

	mfaToken := app.Post("/login", user.Credentials()).Text("mfa_token")
	app.WithIP("203.0.113.7").WithHeader("User-Agent", "Mozilla/5.0 (iPhone) Safari/605").
		Post("/mfa/login", testkit.JSON{"mfa_token": mfaToken, "code": app.NextTOTP(user), "remember_device": true}).Want(200)
	visit := func(path string) { tab.Navigate(strings.Replace(overview, "?", path+"?", 1)) }
	for path, text := range map[string]string{
		"/passkeys/1/rename": "Rename passkey", "/passkeys/1/remove": "Work laptop", "/password": "Change your password",
		"/totp/off": "set it up again", "/recovery-codes": "Make new codes", "/sessions": "Remembered devices",
	} {
		visit(path)
		shows(text)
	}

	testkit.Must(t, app.DB.Write(t.Context()).Model(&models.User{ID: user.ID}).Update("password_hash", "").Error)
	app.Clock.Advance(time.Hour)
	visit("/password")
	tab.Click("[name=send_code]")
	shows("Check your email")
	testkit.Must(t, app.DB.Write(t.Context()).Model(&models.User{ID: user.ID}).Update("email_verified", false).Error)
	visit("/password")
	shows("Log in again")
	visit("/passkeys/2/rename")
	shows("could not find")

	for _, message := range tab.Errors() {
		if !strings.Contains(message, "status of 40") { // the refusals above
			t.Errorf("console: %s", message)
		}
	}
}
