package account

import (
	"context"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
	"github.com/latchkey-auth/latchkey/services/session"
)

// ChangePassword sets a new password and ends the user's other sessions. It takes
// the second factor only under STRICT_REAUTHENTICATION.
func (s *Service) ChangePassword(ctx context.Context, who *session.Principal, proof Reauth, next string) error {
	hash, err := s.HashNew(ctx, who.User, "new_password", next)
	if err != nil {
		return err
	}
	guard := s.Reauthenticated
	if s.Config.Accounts.StrictReauthentication {
		guard = s.FullyReauthenticated
	}
	return guard(ctx, who, proof, func(tx *database.Tx, user *models.User) error {
		if err := s.Sessions.EndOthers(tx, who.Session, "password_changed"); err != nil {
			return err
		}
		return s.SetPassword(tx, user, hash, audit.PasswordChanged)
	})
}

// SetPassword stores a locked user's new hash, voids every mailed proof, and
// tells the user. The caller ends sessions.
func (s *Service) SetPassword(tx *database.Tx, user *models.User, hash string, event audit.Type) error {
	if err := tx.Model(user).Update("password_hash", hash).Error; err != nil {
		return err
	}
	if err := VoidProofs(tx, user); err != nil {
		return err
	}
	if err := s.Audit.Record(tx, event, user.ID, nil); err != nil {
		return err
	}
	return s.Notify.Send(tx, user, notify.Mail{Template: notify.PasswordChanged})
}

// VoidProofs kills the user's mailed codes, reset links and logins in flight.
func VoidProofs(tx *database.Tx, user *models.User) error {
	if err := tx.Model(user).Update("credential_version", user.CredentialVersion+1).Error; err != nil {
		return err
	}
	return tx.Where("user_id = ?", user.ID).Delete(&models.Code{}).Error
}
