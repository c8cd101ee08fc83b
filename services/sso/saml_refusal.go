package sso

import (
	"errors"
	"strings"

	"github.com/crewjam/saml"
)

var errMalformedSAML = ErrRefused.WithDetail("The answer is not a complete SAML 2.0 response.")

// samlReasons goes from the particular to the general. The library's own text
// can quote the response, so it stays out of the audit log.
var samlReasons = []struct {
	kind error
	// text tells apart what the library has no error value for.
	text, reason string
}{
	{text: "signature element not present", reason: "Neither the response nor the assertion is signed."},
	{kind: saml.ErrInvalidSignature, text: "RequireSignedResponseForCBC", reason: "An assertion encrypted in CBC mode needs a signed response."},
	{kind: saml.ErrUntrustedCertificate, reason: "The signing certificate is not in the provider's saved metadata."},
	{kind: saml.ErrUnsupported, reason: "The response uses SHA-1, an unknown condition or another SAML version."},
	{kind: saml.ErrInvalidSignature, reason: "The signature is not valid."},
	{kind: saml.ErrDecryptionFailed, reason: "The assertion cannot be decrypted."},
	{kind: saml.ErrExpired, reason: "The assertion has expired."},
	{kind: saml.ErrNotYetValid, reason: "The assertion is not valid yet."},
	{kind: saml.ErrIssuerMismatch, reason: "The issuer is not the provider's entity id."},
	{kind: saml.ErrAudienceMismatch, reason: "The audience is not this connection's entity id."},
	{kind: saml.ErrDestinationMismatch, reason: "The recipient is not this connection's callback URL."},
	{kind: saml.ErrRequestIDMismatch, reason: "The response does not answer this login's request."},
}

func samlRefusal(err error) error {
	if invalid, ok := errors.AsType[*saml.InvalidResponseError](err); ok {
		err = invalid.PrivateErr
	}
	if _, ok := errors.AsType[saml.ErrBadStatus](err); ok {
		return ErrRefused.WithDetail("The provider did not log the user in.")
	}
	for _, known := range samlReasons {
		if (known.kind == nil || errors.Is(err, known.kind)) && strings.Contains(err.Error(), known.text) {
			return ErrRefused.WithDetail(known.reason)
		}
	}
	return errMalformedSAML
}
