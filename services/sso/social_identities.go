package sso

import (
	"context"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/account"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/session"
)

// isSocial holds for an issuer that is a URL. The others are Latchkey's own names.
const isSocial = "(issuer LIKE 'https://%' OR issuer LIKE 'http://%')"

// Identities lists a user's social identities, oldest first.
func (s *Service) Identities(ctx context.Context, userID int64) (list []models.Identity, err error) {
	err = s.DB.Read(ctx).Where(isSocial).Order("created_at, issuer, subject").Limit(500).Find(&list, "user_id = ?", userID).Error
	return list, err
}

// Unlink removes one of the user's social identities. It takes a verified
// address, by which the user can still get in.
func (s *Service) Unlink(ctx context.Context, who *session.Principal, proof account.Reauth, issuer, subject string) error {
	return s.Accounts.FullyReauthenticated(ctx, who, proof, func(tx *database.Tx, user *models.User) error {
		if !user.EmailVerified {
			return models.ErrForbidden.WithDetail("Verify the account's address first.")
		}
		removal := tx.Where(isSocial).Delete(&models.Identity{}, "user_id = ? AND issuer = ? AND subject = ?", user.ID, issuer, subject)
		if err := database.Changed(removal, models.ErrNotFound); err != nil {
			return err
		}
		return s.Audit.Record(tx, audit.IdentityUnlinked, user.ID, audit.Data{"issuer": issuer})
	})
}
