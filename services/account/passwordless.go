package account

import (
	"context"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
	"github.com/latchkey-auth/latchkey/services/org"
	"github.com/latchkey-auth/latchkey/services/throttle"
)

// ErrEmailLoginOff means that ENABLE_EMAIL_LOGIN is not set.
var ErrEmailLoginOff = models.NewError(models.Forbidden, "email_login_disabled", "Login by mailed code is turned off.")

// RequestLoginCode mails a code if the address can log in with one, and returns
// the address normalized. The answer is the same for any address.
func (s *Service) RequestLoginCode(ctx context.Context, typedEmail, clientID string) (string, error) {
	if !s.Config.Accounts.EnableEmailLogin {
		return "", ErrEmailLoginOff
	}
	return s.onMailRequest(ctx, throttle.EmailLogin, typedEmail, clientID, func(tx *database.Tx, user *models.User) error {
		eligible, err := canLogInByMail(tx, user)
		if err != nil {
			return err
		}
		if err := s.Audit.Record(tx, audit.EmailLoginRequested, user.ID, audit.Data{"mailed": eligible}); err != nil || !eligible {
			return err
		}
		return s.mailCode(tx, user, purposeLogin, notify.LoginCode)
	})
}

// SpendLoginCode locks the address's user and reports whether the code is right,
// which proves the address. The transaction must commit either way.
func (s *Service) SpendLoginCode(tx *database.Tx, email, code string) (*models.User, bool, error) {
	return s.spendForLogin(tx, purposeLogin, email, code)
}

// SpendSignupCode is [Service.SpendLoginCode] for the code that verifies an address.
func (s *Service) SpendSignupCode(tx *database.Tx, email, code string) (*models.User, bool, error) {
	return s.spendForLogin(tx, purposeVerify, email, code)
}

func (s *Service) spendForLogin(tx *database.Tx, purpose, email, code string) (*models.User, bool, error) {
	user, err := LockByEmail(tx, email)
	if err != nil {
		return nil, false, err
	}
	right, err := s.spendCode(tx, codeSlot{user.ID, purpose, email}, code)
	if err != nil || !right {
		return user, false, err
	}
	// A code that was mailed before the way closed changes nothing; the gate refuses it.
	if open, err := canLogInByMail(tx, user); err != nil || !open {
		return user, true, err
	}
	return user, true, s.ClaimAddress(tx, user)
}

// canLogInByMail reports whether mail to the user's address may lead to a login,
// by a code or by a reset.
func canLogInByMail(tx *database.Tx, user *models.User) (bool, error) {
	onlySSO, err := org.RequiresSSO(tx.DB, string(user.Email))
	return err == nil && user.Active() && user.Email != "" && user.Origin != models.OriginSQL && !onlySSO, err
}

// ClaimAddress marks a locked user's address as proved by someone who gave no
// password. If it was unproved until now, whoever made the account may have been
// a stranger, so every way in that they left dies.
func (s *Service) ClaimAddress(tx *database.Tx, user *models.User) error {
	if !mayBeAStrangers(user) {
		return s.markVerified(tx, user)
	}
	if err := s.Sessions.EndAll(tx, user.ID, "address_claimed"); err != nil {
		return err
	}
	if err := s.MFA.Remove(tx, user); err != nil {
		return err
	}
	if err := dropPasswordlessLogins(tx, user); err != nil {
		return err
	}
	if err := tx.Model(user).Update("password_hash", "").Error; err != nil {
		return err
	}
	if err := VoidProofs(tx, user); err != nil {
		return err
	}
	if err := s.Audit.Record(tx, audit.AddressClaimed, user.ID, nil); err != nil {
		return err
	}
	return s.markVerified(tx, user)
}

// mayBeAStrangers reports whether the account's maker chose its address and never proved it.
func mayBeAStrangers(user *models.User) bool {
	return !user.EmailVerified && user.Origin != models.OriginAdmin && user.Origin != models.OriginSQL
}

func dropPasswordlessLogins(tx *database.Tx, user *models.User) error {
	for _, table := range []any{&models.Identity{}, &models.Passkey{}} {
		if err := tx.Where("user_id = ?", user.ID).Delete(table).Error; err != nil {
			return err
		}
	}
	return nil
}
