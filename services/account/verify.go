package account

import (
	"context"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/token"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
	"github.com/latchkey-auth/latchkey/services/throttle"
)

// ErrSignupReplaced means that the code belongs to somebody else's signup.
var ErrSignupReplaced = models.NewError(models.Conflict, "signup_replaced",
	"The code is right, but the password or verification_token is not that of the pending signup.")

// Verification is the proof of an address.
type Verification struct {
	Email, Code string
	// Password, if given, must be that of the signup. Without it, a stranger who
	// signs up between the owner's signup and this proof has their password verified.
	Password string
	// Token is from [Service.VerificationToken]. An account that a social login
	// made with an unproved address cannot be verified without it.
	Token string
}

// VerifyEmail marks an address as verified and returns it normalized.
func (s *Service) VerifyEmail(ctx context.Context, in Verification) (string, error) {
	email, err := ParseEmail(in.Email)
	if err != nil {
		return "", err
	}
	var proved models.User
	if in.Password != "" {
		if proved, err = s.passwordHolder(ctx, email, in.Password); err != nil {
			return "", err
		}
	}
	return email, s.DB.Tx(ctx, func(tx *database.Tx) error {
		user, err := LockByEmail(tx, email)
		if err != nil {
			return err
		}
		foreign, err := s.lacksVerificationToken(tx, user, in.Token)
		if err != nil {
			return err
		}
		foreign = foreign || in.Password != "" && (proved.ID != user.ID || proved.CredentialVersion != user.CredentialVersion)
		use, refusal := s.spendCode, models.ErrInvalidCode
		if foreign {
			use = s.tryCode // a typo costs a try, not the code
		}
		right, err := use(tx, codeSlot{user.ID, purposeVerify, email}, in.Code)
		if right && foreign {
			right, refusal = false, ErrSignupReplaced
		}
		if err != nil {
			return err
		}
		if !right {
			return database.Refuse(refusal, s.Audit.Record(tx, audit.EmailVerificationFailed, user.ID, nil))
		}
		return s.markVerified(tx, user)
	})
}

// VerificationToken ties the mailed code to the login that is waiting for it.
func (s *Service) VerificationToken(tx *database.Tx, user *models.User) (string, error) {
	return s.verifications.Sign(token.Claims{UserID: user.ID, IssuedAt: tx.Now, ExpiresAt: tx.Now.Add(24 * time.Hour)})
}

// lacksVerificationToken keeps the owner of an address from verifying the social
// identity of a stranger who claimed it.
func (s *Service) lacksVerificationToken(tx *database.Tx, user *models.User, verificationToken string) (bool, error) {
	claims, _ := s.verifications.Parse(verificationToken)
	if !neverUsed(user) || claims.UserID == user.ID {
		return false, nil
	}
	var identities int64
	err := tx.Model(&models.Identity{}).Where("user_id = ?", user.ID).Count(&identities).Error
	return identities > 0, err
}

// passwordHolder returns the address's user if plain is their password, else one with no id.
func (s *Service) passwordHolder(ctx context.Context, email, plain string) (models.User, error) {
	var user models.User
	if err := database.IfMissing(s.DB.Read(ctx).Take(&user, "email = ?", email).Error, nil); err != nil {
		return models.User{}, err
	}
	if right, err := s.Hasher.Verify(ctx, plain, user.PasswordHash); err != nil || !right {
		return models.User{}, err
	}
	return user, nil
}

func (s *Service) markVerified(tx *database.Tx, user *models.User) error {
	if user.EmailVerified {
		return nil
	}
	if err := tx.Model(user).Update("email_verified", true).Error; err != nil {
		return err
	}
	return s.Audit.Record(tx, audit.EmailVerified, user.ID, nil)
}

// RequestVerification mails a code if the address awaits one, and returns the
// address normalized. The answer is the same for any address.
func (s *Service) RequestVerification(ctx context.Context, typedEmail, clientID string) (string, error) {
	return s.onMailRequest(ctx, throttle.Verification, typedEmail, clientID, func(tx *database.Tx, user *models.User) error {
		if user.ID == 0 || user.EmailVerified || user.Status == models.StatusDisabled {
			return nil
		}
		return s.mailVerification(tx, user)
	})
}

// ResendVerification mails an unverified user their code, within the address's limits.
func (s *Service) ResendVerification(tx *database.Tx, user *models.User) error {
	if mayMail, err := s.Throttle.AdmitMail(tx, throttle.Verification, string(user.Email), user.ID); err != nil || !mayMail {
		return err
	}
	return s.mailVerification(tx, user)
}

func (s *Service) mailVerification(tx *database.Tx, user *models.User) error {
	return s.mailCode(tx, user, purposeVerify, notify.VerifyEmail)
}

// onMailRequest applies the limits to an anonymous request for mail, and calls
// send if it is within them. The user's id is 0 for an unknown address.
func (s *Service) onMailRequest(ctx context.Context, action throttle.Action, typedEmail, clientID string,
	send func(*database.Tx, *models.User) error,
) (string, error) {
	email, err := ParseEmail(typedEmail)
	if err != nil {
		return "", err
	}
	return email, s.pacedTx(ctx, func(tx *database.Tx) error {
		if err := s.Throttle.AdmitSource(tx, action, clientID); err != nil {
			return err
		}
		user, err := LockByEmail(tx, email)
		if err != nil {
			return err
		}
		if mayMail, err := s.Throttle.AdmitMail(tx, action, email, user.ID); err != nil || !mayMail {
			return err
		}
		return send(tx, user)
	})
}
