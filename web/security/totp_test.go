package security_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

func keyIn(t *testing.T, scan *testkit.Response) string {
	t.Helper()
	return strings.ReplaceAll(find(t, scan, `<code class="secret"[^>]*>([^<]*)`), " ", "")
}

func confirm(t *testing.T, browser *testkit.Client, scan *testkit.Response, code string) *testkit.Response {
	t.Helper()
	return browser.Post(find(t, scan, `action="([^"]*)"`), form("otpauth", find(t, scan, `name="otpauth" value="([^"]*)"`), "code", code))
}

func codesIn(t *testing.T, page *testkit.Response) []string {
	t.Helper()
	lines := find(t, page, `<pre[^>]*>([^<]*)`)
	file, err := base64.StdEncoding.DecodeString(find(t, page, `href="data:text/plain[^,]*,([^"]*)"`))
	testkit.Must(t, err)
	codes := strings.Fields(lines)
	if len(codes) != 10 || !strings.Contains(string(file), lines) {
		t.Fatalf("shown %q, to download %q", lines, file)
	}
	return codes
}

func TestTOTPFromSetUpToOff(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		browser := logIn(app, ada)
		wantRedirect(t, browser.Get(root+"/totp/off"), root)
		wantProblem(t, browser.Post(root+"/totp", form("password", "wrong")).Want(403), "password", "not right")

		scan := browser.Post(root+"/totp", withPassword()).Want(200)
		ada.TOTPKey = keyIn(t, scan)
		again := confirm(t, browser, scan, "12345").Want(400)
		wantProblem(t, again, "code", "wrong")
		wantText(t, again, find(t, scan, `src="(data:image/png;base64,[^"]+)"`), `value="12345"`)
		// A session alone does not bring the secret back.
		wantRedirect(t, browser.Get(root+"/totp/confirm"), root+"/totp")
		wantNoText(t, browser.Post(root+"/totp/confirm", form("code", "12345", "otpauth", "javascript:alert(1)")).Want(409), "javascript:", ada.TOTPKey)

		first := codesIn(t, confirm(t, browser, again, app.NextTOTP(ada)).Want(200))
		wantText(t, follow(browser, confirm(t, browser, again, "123456")), "may not have been shown", "Make new codes")
		app.Post("/mfa/login", testkit.JSON{"mfa_token": app.Post("/login", ada.Credentials()).Text("mfa_token"), "code": first[0]}).Want(200)
		for _, path := range []string{root, root + "/recovery-codes"} {
			wantText(t, browser.Get(path), "9 left")
			wantNoText(t, browser.Get(path), first[1])
		}

		wantProblem(t, browser.Post(root+"/recovery-codes", withPassword("code", first[0])).Want(400), "code", "wrong")
		second := codesIn(t, browser.Post(root+"/recovery-codes", withPassword("code", app.NextTOTP(ada))).Want(200))
		wantProblem(t, browser.Post(root+"/totp/off", withPassword("code", first[1])).Want(400), "code", "wrong")
		wantProblem(t, browser.Post(root+"/totp/off", form("code", second[0])).Want(400), "password", "")
		wantText(t, follow(browser, browser.Post(root+"/totp/off", withPassword("code", second[0]))), "Two-step verification is off")
		browser.Get("/mfa/status").WantField("mfa_enabled", false)
	})
}

func TestAdministratorIsLedBackToTheDashboard(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		admin := app.NewUser("root", func(user *models.User) { user.Roles = models.Strings{models.RoleAdmin} })
		browser := logIn(app, admin)
		denied := browser.Get("/admin").Want(403)
		wantText(t, denied, `action="/account/logout?next=admin"`)
		first := browser.Get(find(t, denied, `href="([^"]*)">Set up two-step`)).Want(200)
		scan := browser.Post(find(t, first, `action="([^"]*)"`), withPassword()).Want(200)
		admin.TOTPKey = keyIn(t, scan)
		codes := confirm(t, browser, scan, app.NextTOTP(admin)).Want(200)
		wantText(t, browser.Get(find(t, codes, `href="([^"]*)">Continue to the dashboard`)).Want(200), "Overview")
		wantText(t, browser.Get("/admin/users/1"), "Password, Authenticator app")
	}, "ADMIN_REQUIRE_MFA=true")
}
