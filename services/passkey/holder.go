package passkey

import (
	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"

	"github.com/latchkey-auth/latchkey/models"
)

// holder is a user as [webauthn.User].
type holder struct {
	handle            []byte
	name, displayName string
	passkeys          []models.Passkey
}

func (h holder) WebAuthnID() []byte          { return h.handle }
func (h holder) WebAuthnName() string        { return h.name }
func (h holder) WebAuthnDisplayName() string { return h.displayName }

// WebAuthnCredentials leaves out the counter, which the database judges.
func (h holder) WebAuthnCredentials() []webauthn.Credential {
	credentials := make([]webauthn.Credential, len(h.passkeys))
	for i, key := range h.passkeys {
		credentials[i] = webauthn.Credential{
			ID: key.CredentialID, PublicKey: key.PublicKey,
			Flags: webauthn.CredentialFlags{BackupEligible: key.BackupEligible},
		}
		for _, transport := range key.Transports {
			credentials[i].Transport = append(credentials[i].Transport, protocol.AuthenticatorTransport(transport))
		}
	}
	return credentials
}
