package api_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/crewjam/saml"
	dsig "github.com/russellhaering/goxmldsig"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/ssotest"
)

var _ = joinGate(gateMethod{
	name: "SAML", routes: []string{"POST /token/exchange"}, provesAddress: true, ownSSO: true,
	login: func(c *gateCase) *testkit.Response {
		provider := connectSAML(c.t, c.app, c.organizationID)
		provider.email = c.user.Email
		c.app.NewClientApp(c.domain, samlAppURI)
		return ssotest.NewBrowser(c.t, c.app.URL, c.domain, samlAppURI).Login(provider.target())
	},
})

func TestSAMLRefusesEachFaultForItsOwnReason(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite)
	provider := newAcme(t, app)
	type answer = *saml.IdpAuthnRequest
	bearer := func(a answer) *saml.SubjectConfirmationData {
		return a.Assertion.Subject.SubjectConfirmations[0].SubjectConfirmationData
	}
	const audience, request = "The audience is not this connection's entity id.", "The response does not answer this login's request."
	for _, fault := range []struct {
		reason string
		edit   func(answer)
	}{
		{audience, func(a answer) { a.Assertion.Conditions.AudienceRestrictions = nil }},
		{audience, func(a answer) {
			a.Assertion.Conditions.AudienceRestrictions[0].Audience.Value = app.URL + "/sso/2/metadata"
		}},
		{"The recipient is not this connection's callback URL.", func(a answer) { bearer(a).Recipient = app.URL + "/sso/2/callback" }},
		{request, func(a answer) { bearer(a).InResponseTo = "another" }},
		{request, func(a answer) { a.Request.ID, bearer(a).InResponseTo = "", "" }},
		{"The assertion has expired.", func(a answer) { bearer(a).NotOnOrAfter = a.Now.Add(-4 * time.Minute) }},
		{"The assertion has expired.", func(a answer) { a.Assertion.Conditions.NotOnOrAfter = a.Now.Add(-4 * time.Minute) }},
		{"The assertion is not valid yet.", func(a answer) { a.Assertion.Conditions.NotBefore = a.Now.Add(4 * time.Minute) }},
		{"The issuer is not the provider's entity id.", func(a answer) { a.Assertion.Issuer.Value = "https://other.example" }},
		{"The response uses SHA-1, an unknown condition or another SAML version.", func(a answer) { a.IDP.SignatureMethod = dsig.RSASHA1SignatureMethod }},
		{"The signing certificate is not in the provider's saved metadata.", func(a answer) { a.IDP.Key, a.IDP.Certificate = newSAMLKeyPair() }},
		{"The answer is not a complete SAML 2.0 response.", func(a answer) { a.Assertion.Subject.SubjectConfirmations = nil }},
	} {
		provider.edit = fault.edit
		provider.wantRefused(fault.reason)
	}
	provider.edit = nil
	provider.me().WantField("id", 1)
	provider.encrypt = true
	provider.me().WantField("id", 1)

	// A provider's clock may be off either way.
	for _, skew := range []time.Duration{-90 * time.Second, 3 * time.Minute} {
		provider.edit = func(a answer) { a.Now, a.Assertion.IssueInstant = a.Now.Add(skew), a.Now.Add(skew) }
		provider.me()
	}
}

func TestSAMLAssertionIsGoodOnceAcrossReplicas(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		provider := newAcme(t, app)
		provider.edit = func(a *saml.IdpAuthnRequest) { a.Assertion.ID = "the-same" }
		provider.me()
		browser, start := provider.begin()
		answer := browser.Until(start, "/callback")
		got := app.Replica().Post(fmt.Sprintf("/sso/%d/callback", provider.id), answer.Form).Want(303).Header.Get("Location")
		wantSameJSON(t, got, samlAppURI+"?error=sso_failed&state="+browser.State)
		wantSameJSON(t, app.Events("sso.login.failed")[0].Data["reason"], "The assertion was used before.")
	})
}

func TestSAMLReadsTheUsualAttributes(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite)
	provider := newAcme(t, app)
	const claim = "http://schemas.xmlsoap.org/ws/2005/05/identity/claims/"
	login := func(name string, names [3]string) {
		provider.nameID = name
		provider.edit = func(a *saml.IdpAuthnRequest) {
			setAttributes(a, names[0], name+"@Example.com", names[1], "Ada", names[2], "King")
		}
		provider.me().WantField("email", name+"@example.com").WantField("first_name", "Ada").WantField("last_name", "King")
	}
	login("entra", [3]string{claim + "emailaddress", claim + "givenname", claim + "surname"})
	login("okta", [3]string{"email", "firstName", "lastName"})
	login("oid", [3]string{"urn:oid:0.9.2342.19200300.100.1.3", "urn:oid:2.5.4.42", "urn:oid:2.5.4.4"})

	provider.nameID, provider.edit = "google@example.com", func(a *saml.IdpAuthnRequest) { a.Assertion.AttributeStatements = nil }
	provider.me().WantField("email", "google@example.com")

	app.Admin().Do("PATCH", provider.path, JSON{"attributes": JSON{"email": "e", "first_name": "f", "last_name": "l"}}).Want(200)
	provider.wantRefused("The answer has no usable email address.")
	login("custom", [3]string{"e", "f", "l"})
}

func TestSAMLKnowsAUserByAddressWhenTheNameIDIsTransient(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite)
	provider := newAcme(t, app)
	provider.edit = func(a *saml.IdpAuthnRequest) { a.Assertion.Subject.NameID.Format = string(saml.TransientNameIDFormat) }
	provider.me().WantField("id", 1)
	provider.nameID = "another"
	provider.me().WantField("id", 1)
	provider.email = "grace@example.com"
	provider.me().WantField("id", 2)
	wantSameJSON(t, len(app.Events("identity.linked")), 2)
}
