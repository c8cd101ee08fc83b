package e2e

import (
	"fmt"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/browsertest"
	"github.com/latchkey-auth/latchkey/internal/testkit/ssotest"
	"github.com/latchkey-auth/latchkey/models"
)

func TestAdministratorUsesTheDashboard(t *testing.T) {
	t.Parallel()
	tab, app := browsertest.Open(t), testkit.Start(t, database.SQLite)
	root := app.NewUser("root", func(user *models.User) { user.Roles = models.Strings{models.RoleAdmin} })
	app.EnableMFA(root)
	user := app.NewUser("ada")
	session := app.Login(user)
	app.AddDomain(app.NewOrganization("Acme", user), "acme.example", true)
	app.Mail.Stop()
	check := func(text string) {
		t.Helper()
		if violations := tab.WaitText(text).Axe(); len(violations) > 0 {
			t.Errorf("the page with %q: %q", text, violations)
		}
	}

	tab.Navigate(app.URL+"/admin").Type("#login_field", "root\r").Type("#password", testkit.Password+"\r").Type("#code", app.NextTOTP(root)+"\r")
	tab.WaitText("Overview").Click("summary")
	check("Hour (UTC)")
	tab.Click(`nav a[href$="/users"]`).Type("#q", "ada\r")
	tab.Click(`body:not(:has(td a[href$="/users/1"])) td a`)
	check("Factors")
	tab.Click(`form[action$="/reset"] button`).WaitText("on its way").Click(`a[href$="/disable"]`)
	check("Disable?")
	session.Get("/me").Want(200)
	tab.Click("#confirm").WaitText("The account is disabled")
	session.Get("/me").Want(401)

	const acme = "/organizations/1"
	tab.Navigate(app.URL + "/admin" + acme + "/connections/new?protocol=oidc")
	check("Client secret")
	tab.Type("#issuer", ssotest.StartProvider(t, app.Clock.Now).URL).Type("#client_id", ssotest.ClientID+"\r")
	check("Redirect URI")
	for path, text := range map[string]string{
		"/users": "root@example.com", "/audit": "user.updated", "/mail": "retrying",
		"/organizations": "Acme", acme: "SSO required", acme + "/connections/new": "Metadata URL",
	} {
		tab.Navigate(app.URL + "/admin" + path)
		check(text)
	}
	if errors := tab.Errors(); len(errors) > 0 {
		t.Errorf("the console shows %q", errors)
	}

	tab.Navigate(app.URL + "/admin/users/9")
	check("Not found")
	tab.Navigate(app.URL + "/admin/audit?user=nobody")
	check("Please check")
	app.Admin().Do("DELETE", fmt.Sprint("/admin/api/users/", root.ID, "/mfa"), nil).Want(200)
	tab.Navigate(app.URL + "/admin")
	check("without a second factor")
	app.Admin().Do("PATCH", fmt.Sprint("/admin/api/users/", root.ID), testkit.JSON{"roles": []string{}}).Want(200)
	tab.Navigate(app.URL + "/admin")
	check("For administrators only")
}
