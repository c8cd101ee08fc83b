package sso

import (
	"strings"

	"github.com/crewjam/saml"
)

// SAMLAttributes names the attributes to read. An empty name stands for the usual ones.
type SAMLAttributes struct {
	Email     string `json:"email"`
	FirstName string `json:"first_name"`
	LastName  string `json:"last_name"`
}

// microsoftClaim starts the names that Entra ID and AD FS send.
const microsoftClaim = "http://schemas.xmlsoap.org/ws/2005/05/identity/claims/"

// The usual names: Microsoft's, LDAP's by OID and by name, and what
// administrators type into Okta and Google.
var (
	emailAttributes     = []string{microsoftClaim + "emailaddress", "urn:oid:0.9.2342.19200300.100.1.3", "mail", "email", "emailAddress"}
	firstNameAttributes = []string{microsoftClaim + "givenname", "urn:oid:2.5.4.42", "givenName", "firstName", "first_name", "given_name"}
	lastNameAttributes  = []string{microsoftClaim + "surname", "urn:oid:2.5.4.4", "sn", "surname", "lastName", "last_name", "family_name"}
)

func (names SAMLAttributes) read(verified *saml.Assertion) assertion {
	said := assertion{
		Issuer: verified.Issuer.Value,
		// An organization's provider is the authority on the organization's addresses.
		Email: attribute(verified, names.Email, emailAttributes), EmailVerified: true,
		FirstName: attribute(verified, names.FirstName, firstNameAttributes),
		LastName:  attribute(verified, names.LastName, lastNameAttributes),
	}
	if id := verified.Subject.NameID; id != nil && id.Format != string(saml.TransientNameIDFormat) {
		said.Subject = strings.TrimSpace(id.Value)
	}
	for _, statement := range verified.AuthnStatements {
		if statement.AuthnInstant.After(said.AuthenticatedAt) {
			said.AuthenticatedAt = statement.AuthnInstant
		}
	}
	if said.Email == "" && names.Email == "" {
		said.Email = said.Subject
	}
	// A transient NameID is new at each login, which leaves the address to go by.
	if said.Subject == "" {
		said.Subject = strings.ToLower(said.Email)
	}
	return said
}

// attribute returns the first value under the chosen name, or else under a usual one.
func attribute(verified *saml.Assertion, chosen string, names []string) string {
	if chosen != "" {
		names = []string{chosen}
	}
	for _, name := range names {
		for _, statement := range verified.AttributeStatements {
			for _, candidate := range statement.Attributes {
				if strings.EqualFold(candidate.Name, name) && len(candidate.Values) > 0 {
					return strings.TrimSpace(candidate.Values[0].Value)
				}
			}
		}
	}
	return ""
}
