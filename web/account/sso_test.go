package account_test

import (
	"fmt"
	"html"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/ssotest"
	"github.com/latchkey-auth/latchkey/services/login"
)

func startSocial(t *testing.T, verified bool) (*testkit.App, *ssotest.Provider) {
	t.Helper()
	idp := ssotest.StartProvider(t, time.Now)
	idp.LogIn(ssotest.Person{Claims: ssotest.Claims{"sub": "1", "email": email, "email_verified": verified}})
	app := start(t, fmt.Sprintf(`OIDC_PROVIDERS=[{"name": "acme", "label": "Acme ID", "issuer": %q, "client_id": %q, "client_secret": %q}]`,
		idp.URL, ssotest.ClientID, ssotest.ClientSecret))
	return app, idp
}

// toReturn takes a browser to the provider and back, and returns the path that brings the code.
func toReturn(t *testing.T, app *testkit.App, browser *testkit.Client, from string) string {
	t.Helper()
	atProvider := ssotest.Step{URL: browser.Get(from).Want(303).Header.Get("Location")}
	finish := ssotest.NewBrowser(t, app.URL, "app", back).Until(atProvider, "/sso/finish")
	return strings.TrimPrefix(browser.Get(strings.TrimPrefix(finish.URL, app.URL)).Want(303).Header.Get("Location"), app.URL)
}

func nextStop(t *testing.T, page *testkit.Response) string {
	t.Helper()
	path, found := strings.CutPrefix(page.Want(200).Header.Get("Refresh"), "0; url=")
	if !found {
		t.Fatalf("the page does not move on: %s", page.Body)
	}
	return path
}

func TestDiscoveryLeadsThroughSSOToTheApp(t *testing.T) {
	app, idp := startSocial(t, true)
	acme, browser := app.NewOrganization("Acme"), app.WithCookies()
	app.AddDomain(acme, "example.com", true)
	app.AddDomain(acme, "optional.example", false)
	app.Admin().Post(fmt.Sprintf("/admin/api/organizations/%d/sso-connections", acme), testkit.JSON{
		"protocol": "oidc", "name": "Acme ID", "issuer": idp.URL, "client_id": ssotest.ClientID, "client_secret": ssotest.ClientSecret,
	}).Want(201)
	follow(app, browser.Post("/account/login", form("login_field", "bob@optional.example"))).WantText("Forgot password?").WantText("Continue with single sign-on")
	nextStop(t, browser.Post("/account/signup", signup(testkit.Password)))

	begin := nextStop(t, browser.Post("/account/login"+withPKCE, form("login_field", email)))
	app.SessionOf(exchange(t, app, browser.Get(toReturn(t, app, browser, begin))).WantField("organization.id", acme))
}

func TestSocialLoginVerifiesItsAddressAndGoesOn(t *testing.T) {
	app, _ := startSocial(t, false)
	browser := app.WithCookies()
	browser.Get("/account/login").WantText("Continue with Acme ID")
	page := follow(app, browser.Get(toReturn(t, app, browser, "/account/sso"+toApp+"&provider=acme")))
	page = browser.Post("/account/verify"+toApp, filled(page, "code", app.Mail.Next(t, email).Code()))
	wantRedirect(t, browser.Get(toReturn(t, app, browser, nextStop(t, page))), arrival)
	browser.Get("/me").WantField("email_verified", true)
}

func TestSSOCodeWorksForOneBrowserAndOneDestination(t *testing.T) {
	app, _ := startSocial(t, true)
	browser := app.WithCookies()
	returned := toReturn(t, app, browser, "/account/sso?provider=acme")
	browser.Get(returned + url.QueryEscape("&next=admin")).Want(401)

	// Its verifier is what a browser with no cookie would make.
	query := form("provider", "acme", "client_id", "latchkey", "redirect_uri", app.URL+"/account/sso/return", "code_challenge", login.S256(""))
	app.Get(toReturn(t, app, browser, "/sso/start?"+query.Encode())).Want(400).WantText("That login has expired.")

	browser.Get("/account/sso/return?error=account_deleted").Want(401).WantText("We could not confirm who you are.")
	browser.Get("/account/sso?provider=nobody").Want(404)
}

func TestALinkFromElsewhereAsksBeforeAProviderLogin(t *testing.T) {
	app, _ := startSocial(t, true)
	browser := app.WithCookies()
	var page *testkit.Response
	for _, from := range []string{"cross-site", "same-site", "none"} {
		page = browser.WithHeader("Sec-Fetch-Site", from).Get("/account/sso" + toApp + "&provider=acme").Want(200).WantText("A link brought you here.")
		if page.Header.Get("Refresh") != "" || len(page.Cookies) > 0 {
			t.Errorf("from %s the page has %v", from, page.Header)
		}
	}
	link := html.UnescapeString(string(regexp.MustCompile(`class="button primary" href="([^"]+)"`).FindSubmatch(page.Body)[1]))
	wantRedirect(t, browser.Get(toReturn(t, app, browser.WithHeader("Sec-Fetch-Site", "same-origin"), link)), arrival)
}
