package api_test

import (
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/ssotest"
)

const socialRedirect = "myapp://login"

// socialSite is a server with every preset and the provider "acme", all played by one stand-in.
type socialSite struct {
	*testkit.App
	t   *testing.T
	idp *ssotest.Provider
}

func runSocial(t *testing.T, test func(*testing.T, socialSite)) {
	t.Helper()
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		idp := ssotest.StartProvider(t, app.Clock.Now)
		key, err := x509.MarshalPKCS8PrivateKey(idp.AppleKey)
		testkit.Must(t, err)
		settings := []string{
			acmeSetting(idp), "APPLE_TEAM_ID=" + ssotest.AppleTeamID, "APPLE_KEY_ID=" + ssotest.AppleKeyID,
			"APPLE_CLIENT_ID=" + ssotest.ClientID, "APPLE_PRIVATE_KEY=" + string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})),
			"APPLE_AUDIENCES=native", "GOOGLE_AUDIENCES=native, tablet", "MICROSOFT_AUDIENCES=native",
		}
		for _, name := range []string{"GOOGLE", "MICROSOFT", "GITHUB"} {
			settings = append(settings, name+"_CLIENT_ID="+ssotest.ClientID, name+"_CLIENT_SECRET="+ssotest.ClientSecret)
		}
		app.NewClientApp("app", socialRedirect)
		test(t, socialSite{app, t, idp}.with(settings...))
	})
}

func acmeSetting(idp *ssotest.Provider) string {
	return fmt.Sprintf(`OIDC_PROVIDERS=[{"name": "acme", "label": "Acme ID", "issuer": %q, "client_id": %q, "client_secret": %q, "audiences": ["native"]}]`,
		idp.URL, ssotest.ClientID, ssotest.ClientSecret)
}

// with starts a replica that reaches the stand-in only.
func (s socialSite) with(settings ...string) socialSite {
	s.App = s.ReplicaWith(latchkey.Options{HTTPClient: s.idp.Client()}, settings...)
	return s
}

func (s socialSite) browser(person ssotest.Person) *ssotest.Browser {
	s.idp.LogIn(person)
	browser := ssotest.NewBrowser(s.t, s.Config.PublicURL, "app", socialRedirect)
	browser.Transport = s
	return browser
}

// RoundTrip is a load balancer that sends requests for PUBLIC_URL to this replica.
func (s socialSite) RoundTrip(request *http.Request) (*http.Response, error) {
	if "http://"+request.URL.Host == s.Config.PublicURL {
		request = request.Clone(request.Context())
		request.URL.Host = strings.TrimPrefix(s.URL, "http://")
	}
	return s.idp.RoundTrip(request)
}

func (s socialSite) walk(target string, person ssotest.Person) ssotest.Result {
	browser := s.browser(person)
	return browser.Walk(browser.Start(target))
}

// nativeBody is a POST /login/social with a new nonce.
func (s socialSite) nativeBody(provider string, layers ...ssotest.Claims) JSON {
	nonce := rand.Text()
	claims := ssotest.Claims{"aud": "native", "nonce": nonce}
	for _, layer := range layers {
		maps.Copy(claims, layer)
	}
	return JSON{"provider": provider, "id_token": s.idp.IDToken(claims), "nonce": nonce}
}

func (s socialSite) native(provider string, layers ...ssotest.Claims) *testkit.Response {
	return s.Post("/login/social", s.nativeBody(provider, layers...))
}

func (s socialSite) wantReason(part string) {
	s.t.Helper()
	events := s.Events("sso.login.failed")
	if len(events) == 0 {
		s.t.Fatalf("no failure was recorded, want %q", part)
	}
	if data, _ := json.Marshal(events[len(events)-1].Data); !strings.Contains(string(data), part) {
		s.t.Fatalf("the audit log says %s, want %q", data, part)
	}
}

func (s socialSite) connectOIDC(organizationID int64) string {
	s.Admin().Post(fmt.Sprintf("/admin/api/organizations/%d/sso-connections", organizationID), JSON{
		"protocol": "oidc", "name": "Acme ID", "issuer": s.idp.URL, "client_id": ssotest.ClientID, "client_secret": ssotest.ClientSecret,
	}).Want(201)
	return fmt.Sprint("organization_id=", organizationID)
}

func vouched(email string) ssotest.Claims {
	return ssotest.Claims{"sub": "id of " + email, "email": email, "email_verified": true}
}

func socialGateMethod(name, route string, login func(socialSite, *gateCase) *testkit.Response) gateMethod {
	return gateMethod{
		name: name, routes: []string{route}, provesAddress: true,
		start: func(t *testing.T) ([]string, any) {
			idp := ssotest.StartProvider(t, time.Now)
			return []string{acmeSetting(idp)}, idp
		},
		login: func(c *gateCase) *testkit.Response {
			return login(socialSite{c.app, c.t, c.fixture.(*ssotest.Provider)}, c)
		},
	}
}

// gateBrowser has a client of its own, since the cases share a server.
func gateBrowser(s socialSite, c *gateCase) *ssotest.Browser {
	browser := s.browser(ssotest.Person{Claims: vouched(c.user.Email)})
	browser.ClientID = rand.Text()
	s.NewClientApp(browser.ClientID, socialRedirect)
	return browser
}

var _ = func() bool {
	native := socialGateMethod("social native", "POST /login/social", func(s socialSite, c *gateCase) *testkit.Response {
		return s.native("acme", vouched(c.user.Email))
	})
	browser := socialGateMethod("social browser", "POST /token/exchange", func(s socialSite, c *gateCase) *testkit.Response {
		return gateBrowser(s, c).Login("provider=acme")
	})
	// Linked beforehand, so that it is the gate that refuses; a known identity proves no address.
	browser.prepare, browser.provesAddress = func(c *gateCase) { browser.login(c).Want(200) }, false
	connection := socialGateMethod("OIDC connection", "POST /token/exchange", func(s socialSite, c *gateCase) *testkit.Response {
		return gateBrowser(s, c).Login(s.connectOIDC(c.organizationID))
	})
	connection.ownSSO = true
	return joinGate(native, browser, connection)
}()
