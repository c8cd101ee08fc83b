package account

import (
	"cmp"
	"context"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
	"github.com/latchkey-auth/latchkey/services/org"
	"github.com/latchkey-auth/latchkey/services/session"
	"github.com/latchkey-auth/latchkey/services/throttle"
)

// ErrManagedAddress means that only an administrator can move the account.
var ErrManagedAddress = models.NewError(models.Forbidden, "email_managed_by_sso", "The address is in a domain that requires SSO.")

// RequestEmailChange mails a code to a new address and returns it normalized.
// An address that is taken gets the same answer, and no mail.
func (s *Service) RequestEmailChange(ctx context.Context, who *session.Principal, proof Reauth, typedEmail string) (string, error) {
	email, err := identifier.Email(typedEmail)
	if err != nil {
		return "", models.InvalidField("new_email", err.Error())
	}
	if email == string(who.User.Email) {
		return "", models.InvalidField("new_email", "is already the account's address")
	}
	return email, s.FullyReauthenticated(ctx, who, proof, func(tx *database.Tx, user *models.User) error {
		if err := refuseManaged(tx, string(user.Email), email); err != nil {
			return err
		}
		if err := s.Throttle.AdmitSource(tx, throttle.EmailChange, ""); err != nil {
			return err
		}
		// Not like a success, which would leave an earlier address pending unnoticed.
		if mayMail, err := s.Throttle.AdmitMail(tx, throttle.EmailChange, email, user.ID); err != nil || !mayMail {
			return database.Refuse(models.ErrRateLimited.WithRetryAfter(max(s.Config.Accounts.EmailResendCooldown, time.Minute)), err)
		}
		if err := s.Audit.Record(tx, audit.EmailChangeRequested, user.ID, nil); err != nil {
			return err
		}
		life := s.Config.Accounts.EmailCodeTTL
		code, err := s.issueCode(tx, codeSlot{user.ID, purposeChange, email}, life)
		if err != nil {
			return err
		}
		if holder, err := LockByEmail(tx, email); err != nil || holder.ID != 0 && !neverUsed(holder) {
			return err
		}
		return s.Notify.Send(tx, user, notify.Mail{Template: notify.ChangeEmail, To: email, Code: code, ValidFor: life})
	})
}

// ConfirmEmailChange moves the account to the address that got the code, and returns it.
func (s *Service) ConfirmEmailChange(ctx context.Context, who *session.Principal, code string) (string, error) {
	return database.InTx(ctx, s.DB, func(tx *database.Tx) (string, error) {
		user, err := Lock(tx, who.User.ID)
		if err != nil {
			return "", database.IfMissing(err, models.ErrInvalidToken)
		}
		var pending models.Code
		if err := tx.Take(&pending, "user_id = ? AND purpose = ?", user.ID, purposeChange).Error; err != nil {
			return "", database.IfMissing(err, models.ErrInvalidCode)
		}
		if err := refuseManaged(tx, string(user.Email), pending.Email); err != nil {
			return "", err
		}
		right, err := s.spendCode(tx, codeSlot{user.ID, purposeChange, pending.Email}, code)
		if err != nil {
			return "", err
		}
		if !right {
			return "", database.Refuse(models.ErrInvalidCode, s.Audit.Record(tx, audit.EmailChangeFailed, user.ID, nil))
		}
		return pending.Email, s.SetEmail(tx, user, pending.Email, true)
	})
}

// refuseManaged keeps a user from leaving an organization's identity provider
// behind, and from taking one of its addresses without it.
func refuseManaged(tx *database.Tx, emails ...string) error {
	for _, email := range emails {
		if onlySSO, err := org.RequiresSSO(tx.DB, email); err != nil || onlySSO {
			return cmp.Or[error](err, ErrManagedAddress)
		}
	}
	return nil
}

// SetEmail moves a locked user to another address, tells the old one, and voids
// whatever was mailed to it.
func (s *Service) SetEmail(tx *database.Tx, user *models.User, email string, verified bool) error {
	if err := s.freeEmail(tx, email); err != nil {
		return err
	}
	if err := s.Notify.Send(tx, user, notify.Mail{Template: notify.EmailChanged, NewEmail: email}); err != nil {
		return err
	}
	changes := map[string]any{"email": models.NullString(email), "email_verified": verified}
	if !verified && user.Origin != models.OriginSQL {
		changes["origin"] = models.OriginAdmin // so that the account is not taken for a stranger's signup
	}
	if err := tx.Model(user).Updates(changes).Error; err != nil {
		return err
	}
	if err := VoidProofs(tx, user); err != nil {
		return err
	}
	return s.Audit.Record(tx, audit.EmailChanged, user.ID, nil)
}

// freeEmail takes an address from a signup that never proved it, and refuses one
// that belongs to any other account.
func (s *Service) freeEmail(tx *database.Tx, email string) error {
	holder, err := LockByEmail(tx, email)
	switch {
	case err != nil || holder.ID == 0:
		return err
	case neverUsed(holder):
		return s.dropUnused(tx, holder)
	}
	return ErrEmailTaken
}
