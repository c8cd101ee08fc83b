package account

import (
	"context"
	"slices"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/mfa"
	"github.com/latchkey-auth/latchkey/services/org"
	"github.com/latchkey-auth/latchkey/services/session"
)

// ErrPasskeyLoginRequired means that the user must show the second factor they have.
var ErrPasskeyLoginRequired = models.NewError(models.Forbidden, "passkey_login_required",
	"MFA is required of this user and a passkey provides it. Log in with the passkey first.")

// CheckMayAddFactor refuses a one-factor session of a user who must use MFA and
// has only passkeys for it. Otherwise their password alone would enrol a factor
// and so meet the requirement.
func (s *Service) CheckMayAddFactor(tx *database.Tx, user *models.User, who *session.Principal) error {
	if user.MFAEnabled || who.PassedMFA() {
		return nil
	}
	if err := tx.Select("id").Take(&models.Passkey{}, "user_id = ? AND user_verified", user.ID).Error; err != nil {
		return database.IfMissing(err, nil)
	}
	memberships, err := org.Memberships(tx.DB, user.ID)
	if s.Config.Admin.RequireMFA && user.HasRole(models.RoleAdmin) ||
		slices.ContainsFunc(memberships, func(m org.Membership) bool { return m.RequireMFA }) {
		return ErrPasskeyLoginRequired
	}
	return err
}

// BeginMFA returns a new TOTP secret for the user to confirm.
func (s *Service) BeginMFA(ctx context.Context, who *session.Principal, proof Reauth) (enrolment mfa.Enrolment, err error) {
	err = s.Reauthenticated(ctx, who, proof, func(tx *database.Tx, user *models.User) (err error) {
		if err := s.CheckMayAddFactor(tx, user, who); err != nil {
			return err
		}
		enrolment, err = s.MFA.Begin(tx, user)
		return err
	})
	return enrolment, err
}

// RenewRecoveryCodes replaces the recovery codes, given both factors.
func (s *Service) RenewRecoveryCodes(ctx context.Context, who *session.Principal, proof Reauth) (codes []string, err error) {
	err = s.withBothFactors(ctx, who, proof, func(tx *database.Tx, user *models.User) (err error) {
		codes, err = s.MFA.RenewRecoveryCodes(tx, user)
		return err
	})
	return codes, err
}

// DisableMFA turns the second factor off, given both factors.
func (s *Service) DisableMFA(ctx context.Context, who *session.Principal, proof Reauth) error {
	return s.withBothFactors(ctx, who, proof, s.MFA.Remove)
}

func (s *Service) withBothFactors(ctx context.Context, who *session.Principal, proof Reauth, change Change) error {
	return s.FullyReauthenticated(ctx, who, proof, func(tx *database.Tx, user *models.User) error {
		if !user.MFAEnabled {
			return mfa.ErrNotEnabled
		}
		return change(tx, user)
	})
}
