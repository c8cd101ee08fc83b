package api_test

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/xml"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/crewjam/saml"
	dsig "github.com/russellhaering/goxmldsig"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/ssotest"
)

const samlAppURI = "com.example.app:/callback"

var samlKeyPair = sync.OnceValues(newSAMLKeyPair)

func newSAMLKeyPair() (*rsa.PrivateKey, *x509.Certificate) {
	key, _ := rsa.GenerateKey(rand.Reader, 2048)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour)}
	der, _ := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	certificate, _ := x509.ParseCertificate(der)
	return key, certificate
}

// samlProvider is an identity provider that is connected to an organization, and logs in whoever it is told to.
type samlProvider struct {
	nameID, email string
	// edit changes an answer before it is signed.
	edit func(*saml.IdpAuthnRequest)
	// encrypt makes it use the key in Latchkey's metadata.
	encrypt bool

	t   *testing.T
	app *testkit.App
	idp saml.IdentityProvider
	// path is the connection's in the admin API.
	path               string
	id, organizationID int64
}

func connectionsPath(organizationID int64) string {
	return fmt.Sprintf("/admin/api/organizations/%d/sso-connections", organizationID)
}

// newAcme makes an organization with the domain example.com, and a client.
func newAcme(t *testing.T, app *testkit.App) *samlProvider {
	t.Helper()
	organizationID := app.NewOrganization("Acme")
	app.AddDomain(organizationID, "example.com", false)
	app.NewClientApp("app", samlAppURI, "bare://", "https://app.example.com/done?z=1&a=2")
	return connectSAML(t, app, organizationID)
}

func connectSAML(t *testing.T, app *testkit.App, organizationID int64) *samlProvider {
	t.Helper()
	p := &samlProvider{t: t, app: app, organizationID: organizationID, nameID: "1815", email: "ada@example.com"}
	server := httptest.NewUnstartedServer(p)
	t.Cleanup(server.Close)
	host := server.Listener.Addr().String()
	p.idp = saml.IdentityProvider{
		MetadataURL: url.URL{Scheme: "http", Host: host, Path: "/metadata"}, SSOURL: url.URL{Scheme: "http", Host: host, Path: "/login"},
		SignatureMethod: dsig.RSASHA256SignatureMethod, WantAuthnRequestsSigned: true, ServiceProviderProvider: p,
	}
	p.idp.Key, p.idp.Certificate = samlKeyPair()
	server.Start()
	p.id = app.Admin().Post(connectionsPath(organizationID), JSON{"protocol": "saml", "metadata_url": p.idp.MetadataURL.String()}).Want(201).Int("id")
	p.path = fmt.Sprint(connectionsPath(organizationID), "/", p.id)
	return p
}

func (p *samlProvider) metadata() string {
	document, err := xml.Marshal(p.idp.Metadata())
	testkit.Must(p.t, err)
	return string(document)
}

func (p *samlProvider) GetServiceProvider(*http.Request, string) (*saml.EntityDescriptor, error) {
	var entity saml.EntityDescriptor
	return &entity, xml.Unmarshal(p.app.Get(fmt.Sprintf("/sso/%d/metadata", p.id)).Body, &entity)
}

func (p *samlProvider) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == "/metadata" {
		p.idp.ServeMetadata(w, r)
	} else if err := p.answer(w, r); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
	}
}

func (p *samlProvider) answer(w http.ResponseWriter, r *http.Request) error {
	idp := p.idp
	idp.Clock = dsig.NewFakeClockAt(p.app.Clock.Now())
	request, err := saml.NewIdpAuthnRequest(&idp, r)
	if err != nil {
		return err
	}
	if err := request.Validate(); err != nil {
		return err
	}
	if !p.encrypt {
		request.SPSSODescriptor.KeyDescriptors = slices.DeleteFunc(request.SPSSODescriptor.KeyDescriptors, func(key saml.KeyDescriptor) bool { return key.Use == "encryption" })
	}
	err = saml.DefaultAssertionMaker{}.MakeAssertion(request, &saml.Session{NameID: p.nameID, NameIDFormat: string(saml.PersistentNameIDFormat), CreateTime: request.Now})
	if err != nil {
		return err
	}
	setAttributes(request, "mail", p.email, "givenName", "Ada")
	if p.edit != nil {
		p.edit(request)
	}
	return request.WriteResponse(w)
}

// setAttributes takes names and values in turn.
func setAttributes(request *saml.IdpAuthnRequest, pairs ...string) {
	var statement saml.AttributeStatement
	for pair := range slices.Chunk(pairs, 2) {
		statement.Attributes = append(statement.Attributes, saml.Attribute{Name: pair[0], Values: []saml.AttributeValue{{Value: pair[1]}}})
	}
	request.Assertion.AttributeStatements = []saml.AttributeStatement{statement}
}

func (p *samlProvider) target() string { return fmt.Sprint("provider=", p.id) }

// begin returns a new browser and its first step.
func (p *samlProvider) begin() (*ssotest.Browser, ssotest.Step) {
	browser := ssotest.NewBrowser(p.t, p.app.URL, "app", samlAppURI)
	return browser, browser.Start(p.target())
}

func (p *samlProvider) login() *testkit.Response {
	p.t.Helper()
	browser, _ := p.begin()
	return browser.Login(p.target())
}

func (p *samlProvider) me() *testkit.Response {
	p.t.Helper()
	return p.app.SessionOf(p.login()).Get("/me").Want(200)
}

// wantRefused checks what the app hears, and what the audit log does.
func (p *samlProvider) wantRefused(reason string) {
	p.t.Helper()
	browser, start := p.begin()
	if result := browser.Walk(start); result != (ssotest.Result{Error: "sso_failed"}) {
		p.t.Fatalf("got %+v, want a refusal because: %s", result, reason)
	}
	p.app.Admin().Get("/admin/api/audit-events?type=sso.login.failed").WantField("events.0.data.reason", reason)
}
