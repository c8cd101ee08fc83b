package account

import (
	"context"

	"github.com/latchkey-auth/latchkey/internal/caller"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
	"github.com/latchkey-auth/latchkey/services/org"
	"github.com/latchkey-auth/latchkey/services/throttle"
)

// Signup is a request for a new account.
type Signup struct {
	Profile
	Email, Password, ClientID string
}

// SignUp creates an account and mails a code, and returns the normalized
// address. A taken address gets the same answer, and its owner a notice.
func (s *Service) SignUp(ctx context.Context, in Signup) (string, error) {
	if !s.Config.Accounts.EnableSignup {
		return "", ErrSignupDisabled
	}
	email, err := ParseEmail(in.Email)
	if err != nil {
		return "", err
	}
	draft := models.User{
		Email: models.NullString(email), Status: models.StatusActive, Origin: models.OriginSignup, Language: caller.From(ctx).Language,
	}
	if err := in.Apply(&draft, s.Config.Accounts.DefaultPhoneRegion); err != nil {
		return "", err
	}
	switch {
	case in.Password != "" || !s.Config.Accounts.EnableEmailLogin && !s.Config.Accounts.EnablePasswordLogin:
		if draft.PasswordHash, err = s.HashNew(ctx, &draft, "password", in.Password); err != nil {
			return "", err
		}
	case s.SignupNeedsPassword():
		return "", models.InvalidField("password", "is required")
	}
	method := models.MethodPassword
	if draft.PasswordHash == "" {
		method = models.MethodEmail
	}
	return email, s.pacedTx(ctx, func(tx *database.Tx) error {
		if err := s.Throttle.AdmitSource(tx, throttle.Signup, in.ClientID); err != nil {
			return err
		}
		// Before the address is looked up, so that the answer says nothing about it.
		if err := s.askHook(tx, &draft, method); err != nil {
			return err
		}
		return s.register(tx, draft)
	})
}

// SignupNeedsPassword reports whether a password is a new user's only way in.
func (s *Service) SignupNeedsPassword() bool {
	return s.Config.Accounts.EnablePasswordLogin && !s.Config.Accounts.EnableEmailLogin
}

// neverUsed reports whether nobody has shown that the account is theirs, so that
// the owner of its address may still claim it.
func neverUsed(user *models.User) bool {
	return user.Origin == models.OriginSignup && !user.EmailVerified && user.LastLoginAt == nil && user.Active()
}

func (s *Service) dropUnused(tx *database.Tx, user *models.User) error {
	if err := tx.Delete(user).Error; err != nil {
		return err
	}
	return s.Audit.Record(tx, audit.SignupReplaced, user.ID, nil)
}

func (s *Service) register(tx *database.Tx, user models.User) error {
	holder, err := LockByEmail(tx, string(user.Email))
	if err != nil {
		return err
	}
	var replacedID int64
	if neverUsed(holder) {
		replacedID = holder.ID
	}
	// Before the address is considered, so that a 409 says nothing about it. The
	// refusal commits, so probing for names counts against the source.
	if taken, err := takenName(tx, &user, replacedID); err != nil || taken != nil {
		return database.Refuse(taken, err)
	}
	mayMail, err := s.Throttle.AdmitMail(tx, throttle.Signup, string(user.Email), holder.ID)
	if err != nil {
		return err
	}
	if onlySSO, err := org.RequiresSSO(tx.DB, string(user.Email)); err != nil || onlySSO {
		return err // its users are created by their first SSO login
	}
	if holder.ID != replacedID {
		return s.warnOwner(tx, holder, mayMail)
	}

	// Even when no mail may go: a stranger must not keep their password on the
	// address by using up its limit.
	if replacedID != 0 {
		if err := s.dropUnused(tx, holder); err != nil {
			return err
		}
	}
	if err := tx.Create(&user).Error; err != nil {
		return err
	}
	if err := s.Audit.Record(tx, audit.UserSignedUp, user.ID, nil); err != nil || !mayMail {
		return err
	}
	if _, err := s.Throttle.CoolDown(tx, throttle.Verification, string(user.Email)); err != nil {
		return err
	}
	return s.mailVerification(tx, &user)
}

func (s *Service) warnOwner(tx *database.Tx, owner *models.User, mayMail bool) error {
	if err := s.Audit.Record(tx, audit.SignupEmailTaken, owner.ID, nil); err != nil || !mayMail {
		return err
	}
	if cool, err := s.Throttle.CoolDown(tx, throttle.Signup, string(owner.Email)); err != nil || !cool {
		return err
	}
	return s.Notify.Send(tx, owner, notify.Mail{Template: notify.SignupAttempt})
}
