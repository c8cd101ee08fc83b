package account

import (
	"cmp"
	"context"
	"errors"
	"net/url"

	"gorm.io/gorm/clause"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/token"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
	"github.com/latchkey-auth/latchkey/services/throttle"
)

// RequestReset mails a code and a link if the address can reset a password. The
// answer is the same for any address.
func (s *Service) RequestReset(ctx context.Context, typedEmail, clientID string) error {
	if !s.Config.Accounts.EnablePasswordLogin {
		return ErrPasswordsOff
	}
	_, err := s.onMailRequest(ctx, throttle.Reset, typedEmail, clientID, func(tx *database.Tx, user *models.User) error {
		_, err := s.MailReset(tx, user)
		return err
	})
	return err
}

func (s *Service) canReset(tx *database.Tx, user *models.User) (bool, error) {
	byMail, err := canLogInByMail(tx, user)
	return byMail && s.UsesPassword(user), err
}

// MailReset queues the reset mail, and reports whether the user could be sent one.
func (s *Service) MailReset(tx *database.Tx, user *models.User) (bool, error) {
	eligible, err := s.canReset(tx, user)
	if err != nil {
		return false, err
	}
	if err := s.Audit.Record(tx, audit.ResetRequested, user.ID, audit.Data{"mailed": eligible}); err != nil || !eligible {
		return false, err
	}
	life := s.Config.Accounts.PasswordResetTTL
	code, err := s.issueCode(tx, codeSlot{user.ID, purposeReset, string(user.Email)}, life)
	if err != nil {
		return false, err
	}
	// The link needs no row: using it changes the credential version that it holds.
	proof, err := s.resetLinks.Sign(token.Claims{UserID: user.ID, Version: user.CredentialVersion, IssuedAt: tx.Now, ExpiresAt: tx.Now.Add(life)})
	if err != nil {
		return false, err
	}
	link, err := url.Parse(cmp.Or(s.Config.Accounts.PasswordResetURL, s.Config.PublicURL+"/account/reset"))
	if err != nil {
		return false, err
	}
	query := link.Query()
	query.Set("token", proof)
	link.RawQuery = query.Encode()
	return true, s.Notify.Send(tx, user, notify.Mail{Template: notify.PasswordReset, Code: code, Link: link.String(), ValidFor: life})
}

// CheckResetLink returns [models.ErrInvalidCode] unless a link's token would
// work now. It spends and records nothing.
func (s *Service) CheckResetLink(ctx context.Context, proof string) error {
	if _, err := s.resetLinks.Parse(proof); err != nil {
		return models.ErrInvalidCode
	}
	return s.DB.Tx(ctx, func(tx *database.Tx) error {
		user, usable, err := s.proveReset(tx, Reset{Token: proof})
		if usable {
			usable, err = s.canReset(tx, user)
		}
		if err == nil && !usable {
			return models.ErrInvalidCode
		}
		return err
	})
}

// Reset is a new password with its proof: Token, or else Email and Code.
type Reset struct {
	NewPassword, Token, Email, Code string
}

// ResetPassword sets a new password, ends every session and lifts a login lock.
// The second factor stays, and so does its own lock.
func (s *Service) ResetPassword(ctx context.Context, in Reset) (err error) {
	if in.Token == "" {
		if in.Email, err = ParseEmail(in.Email); err != nil {
			return err
		}
	}
	hash, err := s.HashNew(ctx, &models.User{}, "new_password", in.NewPassword)
	if err != nil {
		return err
	}
	return s.DB.Tx(ctx, func(tx *database.Tx) error {
		user, proved, err := s.proveReset(tx, in)
		if err != nil {
			return err
		}
		eligible, err := s.canReset(tx, user)
		if err != nil {
			return err
		}
		if !proved || !eligible {
			return database.Refuse(models.ErrInvalidCode, s.Audit.Record(tx, audit.ResetInvalidOrExpired, user.ID, nil))
		}
		// Only after the proof, or the answer would give away the username. The
		// rollback leaves the code unspent.
		if err := s.CheckNames(user, "new_password", in.NewPassword); err != nil {
			return err
		}
		// Or a stranger's passkey or social login would outlive their password.
		if mayBeAStrangers(user) {
			if err := dropPasswordlessLogins(tx, user); err != nil {
				return err
			}
		}
		if err := s.markVerified(tx, user); err != nil {
			return err
		}
		if err := s.Throttle.Unlock(tx, user); err != nil {
			return err
		}
		if err := s.Sessions.EndAll(tx, user.ID, "password_reset"); err != nil {
			return err
		}
		if err := s.dropPasskeys(tx, user); err != nil {
			return err
		}
		return s.SetPassword(tx, user, hash, audit.ResetCompleted)
	})
}

// dropPasskeys shuts out whoever used the old password to add a passkey.
func (s *Service) dropPasskeys(tx *database.Tx, user *models.User) error {
	var removed []models.Passkey
	if err := tx.Clauses(clause.Returning{}).Where("user_id = ?", user.ID).Delete(&removed).Error; err != nil || len(removed) == 0 {
		return err
	}
	for _, key := range removed {
		if err := s.Audit.Record(tx, audit.PasskeyRemoved, user.ID, audit.Data{"passkey_id": key.ID}); err != nil {
			return err
		}
	}
	return s.Notify.Send(tx, user, notify.Mail{Template: notify.PasskeyRemoved})
}

func (s *Service) proveReset(tx *database.Tx, in Reset) (*models.User, bool, error) {
	if in.Token == "" {
		user, err := LockByEmail(tx, in.Email)
		if err != nil {
			return nil, false, err
		}
		right, err := s.spendCode(tx, codeSlot{user.ID, purposeReset, in.Email}, in.Code)
		return user, right, err
	}
	claims, err := s.resetLinks.Parse(in.Token)
	if errors.Is(err, models.ErrInvalidToken) {
		return &models.User{}, false, nil
	}
	user, err := Lock(tx, claims.UserID)
	return user, err == nil && user.CredentialVersion == claims.Version, database.IfMissing(err, nil)
}
