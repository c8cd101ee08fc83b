package account

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
	"github.com/latchkey-auth/latchkey/services/org"
	"github.com/latchkey-auth/latchkey/services/session"
	"github.com/latchkey-auth/latchkey/services/throttle"
)

// recentLogin is how long a login vouches for a user who has no password.
const recentLogin = 10 * time.Minute

// ErrStaleLogin means that a user without a password must prove themselves again.
var ErrStaleLogin = models.NewError(models.Forbidden, "reauthentication_required", "Log in again, or send the email_code from POST /reauthenticate/email.")

// ErrNoReauthCode means that a mailed code would not serve this user.
var ErrNoReauthCode = models.NewError(models.Conflict, "email_code_not_available",
	"Only an account with a verified address and no password re-authenticates by mail.")

// Reauth is what users give to show that they, and no thief of their session,
// ask for a sensitive change.
type Reauth struct {
	Password, EmailCode string
}

// UsesPassword reports whether the user has a password that counts.
func (s *Service) UsesPassword(user *models.User) bool {
	return user.PasswordHash != "" && s.Config.Accounts.EnablePasswordLogin
}

// asksPassword leaves out a password from before SSO was required: its owner no
// longer types it and could not reset it.
func (s *Service) asksPassword(query *gorm.DB, user *models.User) (bool, error) {
	if !s.UsesPassword(user) {
		return false, nil
	}
	onlySSO, err := org.RequiresSSO(query, string(user.Email))
	return !onlySSO, err
}

// Reauthenticated runs change on the locked user if the proof holds: the
// password where there is one, else a mailed code or a recent login.
func (s *Service) Reauthenticated(ctx context.Context, who *session.Principal, proof Reauth,
	change func(*database.Tx, *models.User) error,
) error {
	asked, err := s.asksPassword(s.DB.Read(ctx), who.User)
	if err != nil {
		return err
	}
	var right bool
	if asked {
		if proof.Password == "" {
			return models.InvalidField("password", "is required")
		}
		if right, err = s.Hasher.Verify(ctx, proof.Password, who.User.PasswordHash); err != nil {
			return err
		}
	}
	return s.DB.Tx(ctx, func(tx *database.Tx) error {
		user, err := Lock(tx, who.User.ID)
		if err != nil {
			return database.IfMissing(err, models.ErrInvalidToken)
		}
		byPassword, err := s.asksPassword(tx.DB, user)
		if err != nil {
			return err
		}
		switch {
		case byPassword:
			err = s.judgePassword(tx, user, who, right && user.CredentialVersion == who.User.CredentialVersion)
		case proof.EmailCode != "":
			err = s.judgeEmailCode(tx, user, proof.EmailCode)
		case tx.Now.Sub(who.Session.CreatedAt) > recentLogin:
			err = ErrStaleLogin
		}
		if err != nil {
			return err
		}
		return change(tx, user)
	})
}

// judgePassword counts the check like a login, so that a stolen session cannot
// be used to guess the password.
func (s *Service) judgePassword(tx *database.Tx, user *models.User, who *session.Principal, right bool) error {
	device, err := s.Sessions.KnownDevice(tx, user.ID, string(who.Session.DeviceID))
	if err != nil {
		return err
	}
	verdict, err := s.Throttle.Judge(tx, throttle.Guess{User: user, DeviceID: device.ID, Reauthentication: true, Right: right})
	if err != nil || verdict != throttle.Stands {
		return database.Refuse(ErrWrongPassword.WithField("password", "is wrong"), err)
	}
	return nil
}

// RequestReauthCode mails a user without a password the code for a sensitive change.
func (s *Service) RequestReauthCode(ctx context.Context, who *session.Principal) error {
	byPassword, err := s.asksPassword(s.DB.Read(ctx), who.User)
	if err != nil {
		return err
	}
	if byPassword || !who.User.EmailVerified || who.User.Email == "" {
		return ErrNoReauthCode
	}
	_, err = s.onMailRequest(ctx, throttle.Reauthentication, string(who.User.Email), "", func(tx *database.Tx, user *models.User) error {
		if user.ID != who.User.ID {
			return models.ErrInvalidToken
		}
		return s.mailCode(tx, user, purposeReauth, notify.Reauthenticate)
	})
	return err
}

func (s *Service) judgeEmailCode(tx *database.Tx, user *models.User, code string) error {
	right, err := s.spendCode(tx, codeSlot{user.ID, purposeReauth, string(user.Email)}, code)
	if err != nil || right {
		return err
	}
	return database.Refuse(models.ErrInvalidCode.WithField("email_code", "is wrong or has expired"),
		s.Audit.Record(tx, audit.ReauthenticationFailed, user.ID, nil))
}
