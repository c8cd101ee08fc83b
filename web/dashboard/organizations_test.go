package dashboard_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/base64"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/ssotest"
)

const acme = "/admin/organizations/1"

func samlMetadata(t *testing.T) string {
	t.Helper()
	public, private, err := ed25519.GenerateKey(nil)
	testkit.Must(t, err)
	certificate, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{}, &x509.Certificate{}, public, private)
	testkit.Must(t, err)
	return `<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="urn:example:idp"><IDPSSODescriptor>
		<KeyDescriptor use="signing"><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Data><X509Certificate>` +
		base64.StdEncoding.EncodeToString(certificate) + `</X509Certificate></X509Data></KeyInfo></KeyDescriptor>
		<SingleSignOnService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect" Location="https://idp.example.com/sso"/>
		</IDPSSODescriptor></EntityDescriptor>`
}

func TestOrganizationsMembersAndDomains(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		root, ada := administer(t, app), app.NewUser("ada")
		stored := func(path string) *testkit.Response { return app.Admin().Get("/admin/api/organizations/1" + path) }
		root.refused(400, "/admin/organizations", "name", " ", "require_mfa", "on").has("aria-invalid", " checked")
		root.submit("/admin/organizations", "name", "Acme", "require_mfa", "on").has("is created", " checked")
		root.submit(acme, "name", "Acme Ltd").lacks(" checked")
		stored("").WantField("name", "Acme Ltd").WantField("require_mfa", false)

		root.refused(400, acme+"/members", "user", "ad").has(`value="ad"`, `value="Acme Ltd"`, "aria-invalid")
		root.submit(acme+"/members", "user", "ADA").has(ada.Email, `value="member"`)
		root.refused(409, acme+"/members", "user", "2").has("already a member")
		root.submit(acme+"/members/2", "role", "owner").has(`value="owner"`)
		root.open(acme + "/members/2/remove").has(ada.Email)
		root.open(userPath(ada)).has("Acme Ltd", "owner")
		root.submit(acme + "/members/2/remove").lacks(ada.Email)

		root.refused(400, acme+"/domains", "domain", "no domain").has(`value="no domain"`, "aria-invalid")
		root.submit(acme+"/domains", "domain", "Acme.example", "require_sso", "on").has("acme.example", "SSO required")
		root.submit(acme + "/domains/acme.example").lacks("SSO required")
		root.open(acme + "/domains/acme.example/remove").has(`id="confirm"`)
		root.submit(acme + "/domains/acme.example/remove").lacks("acme.example")

		root.open(acme + "/delete").has("Acme Ltd")
		root.submit(acme + "/delete").has("is deleted").lacks("Acme")
		stored("").Want(404)
		for _, change := range []string{"created", "updated", "deleted", "member_added", "member_updated", "member_removed", "domain_added", "domain_updated", "domain_removed"} {
			root.wantAudited("organization." + change)
		}
	})
}

func TestSSOConnections(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		const connections = acme + "/connections"
		root, provider := administer(t, app), ssotest.StartProvider(t, app.Clock.Now)
		app.NewOrganization("Acme")
		app.NewOrganization("Other")
		root.refused(400, connections, "protocol", "saml", "metadata", "</textarea>").has("&lt;/textarea&gt;</textarea>", "aria-invalid")
		root.submit(connections, "protocol", "saml", "name", "Okta", "metadata", samlMetadata(t), "metadata_url", "", "email_attribute", "upn").
			has(app.URL+"/sso/1/callback", app.URL+"/sso/1/metadata", "urn:example:idp", "upn")

		oidc := []string{"protocol", "oidc", "issuer", provider.URL, "client_secret", ssotest.ClientSecret, "scopes", "email  groups"}
		root.refused(400, connections, oidc...).has(provider.URL, "aria-invalid").lacks(ssotest.ClientSecret)
		root.submit(connections, append(oidc, "client_id", ssotest.ClientID)...).
			has(app.URL+"/sso/2/callback", "email, groups", "<dd>set</dd>").lacks(ssotest.ClientSecret)

		root.refused(404, "/admin/organizations/2/connections/1/delete")
		root.open(connections + "/1/delete").has("Okta")
		root.submit(connections + "/1/delete").has("/connections/2").lacks("Okta")
		root.wantAudited("sso.connection.created", "sso.connection.deleted")
	})
}
