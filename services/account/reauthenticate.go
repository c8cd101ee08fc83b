package account

import (
	"context"

	"gorm.io/gorm"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
	"github.com/latchkey-auth/latchkey/services/org"
	"github.com/latchkey-auth/latchkey/services/session"
	"github.com/latchkey-auth/latchkey/services/throttle"
)

// ErrStaleLogin means that a user without a password must prove themselves again.
var ErrStaleLogin = models.NewError(models.Forbidden, "reauthentication_required", "Send the email_code from POST /reauthenticate/email, or log in again.")

// ErrNoReauthCode means that a mailed code would not serve this user.
var ErrNoReauthCode = models.NewError(models.Conflict, "email_code_not_available",
	"Only an account with a verified address and no password re-authenticates by mail.")

// Reauth is what users give to show that they, and no thief of their session,
// ask for a sensitive change.
type Reauth struct {
	Password, EmailCode string
	// Code is a TOTP or recovery code, for the changes that take every factor.
	Code string
}

// ProofKind is what a user must give as their first factor.
type ProofKind string

// The kinds of proof.
const (
	NoProof     ProofKind = ""
	ByPassword  ProofKind = "password"
	ByEmailCode ProofKind = "email_code"
	ByNewLogin  ProofKind = "login"
)

// ProofNeeded says what [Service.Reauthenticated] would ask for now. It writes nothing.
func (s *Service) ProofNeeded(ctx context.Context, who *session.Principal) (ProofKind, error) {
	byPassword, err := s.asksPassword(s.DB.Read(ctx), who.User)
	switch {
	case err != nil:
		return NoProof, err
	case byPassword:
		return ByPassword, nil
	case s.loggedInRecently(who):
		return NoProof, nil
	case hasProvedAddress(who.User):
		return ByEmailCode, nil
	}
	return ByNewLogin, nil
}

func hasProvedAddress(user *models.User) bool { return user.EmailVerified && user.Email != "" }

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

// Change is work on a locked user.
type Change func(*database.Tx, *models.User) error

// withOwnUser runs change on the caller, and asks for no proof.
func (s *Service) withOwnUser(ctx context.Context, who *session.Principal, change Change) error {
	return s.DB.Tx(ctx, func(tx *database.Tx) error {
		user, err := Lock(tx, who.User.ID)
		if err != nil {
			return database.IfMissing(err, models.ErrInvalidToken)
		}
		return change(tx, user)
	})
}

// Reauthenticated runs change on the locked user if the proof holds: the
// password where there is one, else a mailed code or a recent login.
func (s *Service) Reauthenticated(ctx context.Context, who *session.Principal, proof Reauth, change Change) error {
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
	return s.withOwnUser(ctx, who, func(tx *database.Tx, user *models.User) error {
		byPassword, err := s.asksPassword(tx.DB, user)
		if err != nil {
			return err
		}
		switch {
		case byPassword:
			err = s.judgePassword(tx, user, who, right && user.CredentialVersion == who.User.CredentialVersion)
		case proof.EmailCode != "":
			err = s.judgeEmailCode(tx, user, proof.EmailCode)
		case !s.loggedInRecently(who):
			err = ErrStaleLogin
		}
		if err != nil {
			return err
		}
		return change(tx, user)
	})
}

// FullyReauthenticated is [Service.Reauthenticated] that also spends a TOTP or
// recovery code of a user with MFA on. It guards the ways into the account.
func (s *Service) FullyReauthenticated(ctx context.Context, who *session.Principal, proof Reauth, change Change) error {
	return s.Reauthenticated(ctx, who, proof, func(tx *database.Tx, user *models.User) error {
		if !user.MFAEnabled {
			return change(tx, user)
		}
		if proof.Code == "" {
			return models.InvalidField("code", "is required")
		}
		if _, err := s.MFA.Check(tx, user, proof.Code); err != nil {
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
	if byPassword || !hasProvedAddress(who.User) {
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
