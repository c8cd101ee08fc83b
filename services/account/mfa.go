package account

import (
	"context"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/mfa"
	"github.com/latchkey-auth/latchkey/services/session"
)

// BeginMFA returns a new TOTP secret for the user to confirm.
func (s *Service) BeginMFA(ctx context.Context, who *session.Principal, proof Reauth) (enrolment mfa.Enrolment, err error) {
	err = s.Reauthenticated(ctx, who, proof, func(tx *database.Tx, user *models.User) (err error) {
		enrolment, err = s.MFA.Begin(tx, user)
		return err
	})
	return enrolment, err
}

// RenewRecoveryCodes replaces the recovery codes, given both factors.
func (s *Service) RenewRecoveryCodes(ctx context.Context, who *session.Principal, proof Reauth, code string) (codes []string, err error) {
	err = s.withBothFactors(ctx, who, proof, code, func(tx *database.Tx, user *models.User) (err error) {
		codes, err = s.MFA.RenewRecoveryCodes(tx, user)
		return err
	})
	return codes, err
}

// DisableMFA turns the second factor off, given both factors.
func (s *Service) DisableMFA(ctx context.Context, who *session.Principal, proof Reauth, code string) error {
	return s.withBothFactors(ctx, who, proof, code, s.MFA.Remove)
}

func (s *Service) withBothFactors(ctx context.Context, who *session.Principal, proof Reauth, code string,
	change func(*database.Tx, *models.User) error,
) error {
	return s.Reauthenticated(ctx, who, proof, func(tx *database.Tx, user *models.User) error {
		if _, err := s.MFA.Check(tx, user, code); err != nil {
			return err
		}
		return change(tx, user)
	})
}
