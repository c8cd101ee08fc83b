package account

import (
	"context"
	"errors"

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
	draft, faults := s.draftSignup(in, models.ErrInvalidRequest)
	if faults != nil {
		return "", faults
	}
	draft.Language = caller.From(ctx).Language
	if in.Password != "" || !s.Config.Accounts.EnableEmailLogin {
		var err error
		if draft.PasswordHash, err = s.HashNew(ctx, &draft, "password", in.Password); err != nil {
			return "", err
		}
	}
	method := models.MethodPassword
	if draft.PasswordHash == "" {
		method = models.MethodEmail
	}
	return string(draft.Email), s.pacedTx(ctx, func(tx *database.Tx) error {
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

// WithSignupFaults adds what else is wrong with a signup to an error that blames
// some of its fields, since a form wants every fault at once. Any other error stays.
func (s *Service) WithSignupFaults(err error, in Signup) error {
	if found, ok := errors.AsType[*models.Error](err); ok && found.Is(models.ErrInvalidRequest) && len(found.Fields) > 0 {
		_, err = s.draftSignup(in, found)
	}
	return err
}

// draftSignup returns the account to be, or else faults with every field that is
// wrong. A weak password that is the only fault is left to [Service.HashNew].
func (s *Service) draftSignup(in Signup, faults *models.Error) (models.User, error) {
	note := func(err error) {
		if refusal, ok := errors.AsType[*models.Error](err); ok {
			for name, why := range refusal.Fields {
				faults = faults.WithField(name, why)
			}
		}
	}
	email, err := ParseEmail(in.Email)
	note(err)
	draft := models.User{Email: models.NullString(email), Status: models.StatusActive, Origin: models.OriginSignup}
	note(in.Apply(&draft, s.Config.Accounts.DefaultPhoneRegion))
	if in.Password == "" && s.SignupNeedsPassword() {
		faults = faults.WithField("password", "is required")
	}
	if len(faults.Fields) == 0 {
		return draft, nil
	}
	if in.Password != "" {
		note(s.checkPolicy(&draft, "password", in.Password))
	}
	return draft, faults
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
