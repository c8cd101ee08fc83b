package e2e

import (
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
	"github.com/latchkey-auth/latchkey/internal/testkit/ssotest"
)

// startOIDCProvider runs oidc-provider from npm, and returns its issuer.
func startOIDCProvider(t *testing.T, redirectURIs ...string) string {
	t.Helper()
	node, err := exec.LookPath("node")
	if err == nil {
		_, err = os.Stat("../node_modules/oidc-provider")
	}
	if err != nil {
		dbtest.Unavailable(t, "needs Node.js and `npm ci`: %v", err)
	}
	command := exec.CommandContext(t.Context(), node, append([]string{"--import=tsx", "testdata/oidc-provider.ts"}, redirectURIs...)...)
	return strings.Fields(proctest.Spawn(t, command).Await(`http://\S+ is ready`))[0]
}

func TestLoginAtOIDCProvider(t *testing.T) {
	t.Parallel()
	const appURI = "com.example.app:/callback"
	site := proctest.New(t, "ADMIN_API_KEY="+testkit.AdminAPIKey)
	issuer := startOIDCProvider(t, site.URL+"/sso/1/callback", site.URL+"/sso/corp/callback")
	server := site.With(fmt.Sprintf(`OIDC_PROVIDERS=[{"name": "corp", "issuer": %q, "client_id": %q, "client_secret": %q}]`,
		issuer, ssotest.ClientID, ssotest.ClientSecret)).Start()

	admin := site.Client().WithToken(testkit.AdminAPIKey)
	admin.Post("/admin/api/clients", testkit.JSON{"client_id": "app", "name": "App", "redirect_uris": []string{appURI}}).Want(201)
	acme := admin.Post("/admin/api/organizations", testkit.JSON{"name": "Acme"}).Want(201).Int("id")
	path := fmt.Sprint("/admin/api/organizations/", acme)
	admin.Post(path+"/domains", testkit.JSON{"domain": "acme.example", "require_sso": true}).Want(201)
	admin.Post(path+"/sso-connections", testkit.JSON{
		"protocol": "oidc", "name": "Acme ID", "issuer": issuer, "client_id": ssotest.ClientID, "client_secret": ssotest.ClientSecret,
	}).Want(201).WantField("id", 1)

	as := func(address string) *ssotest.Browser {
		browser := ssotest.NewBrowser(t, site.URL, "app", appURI)
		browser.Fill = url.Values{"login": {address}, "password": {"any"}}
		return browser
	}
	const connection, social = "email=ada@acme.example", "provider=corp"

	member := as("ada@acme.example").Login(connection).Want(200).WantField("organization.id", acme)
	site.Client().WithToken(member.Text("access_token")).Get("/me").WantField("email", "ada@acme.example").WantField("first_name", "Ada")
	as("ada@acme.example").Login(connection).WantField("user.id", member.Int("user.id"))
	wantAccess(site.Client(), as(email).Login(social).Want(200))
	as("unverified@example.com").Login(social).WantCode(200, "email_unverified")

	for _, refused := range []struct{ address, target, code string }{
		{email, connection, "sso_failed"},
		{"unverified@acme.example", connection, "sso_failed"},
		{"ada@acme.example", social, "authentication_failed"},
	} {
		browser := as(refused.address)
		if result := browser.Walk(browser.Start(refused.target)); result.Error != refused.code {
			t.Errorf("%+v: got %+v", refused, result)
		}
	}

	// A code that leaks is of no use in another flow, which has another PKCE verifier.
	victim, thief := as(email), as("thief@example.com")
	leaked, err := url.Parse(victim.Until(victim.Start(social), "/corp/callback").URL)
	testkit.Must(t, err)
	thief.Tamper = func(answer url.Values) { answer.Set("code", leaked.Query().Get("code")) }
	if result := thief.Walk(thief.Start(social)); result.Error != "sso_failed" {
		t.Errorf("another flow's code gave %+v", result)
	}
	wantCleanExit(t, server.Terminate())
}
