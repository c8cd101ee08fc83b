package mfa

import (
	"crypto/subtle"
	"time"

	"github.com/pquerna/otp/hotp"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
)

const (
	totpDigits  = 6
	stepSeconds = 30

	// The tenth wrong code in a row locks the factor, and each fifth after it
	// locks it for twice as long.
	failuresBeforeLock = 10
	failuresPerLock    = 5
	firstLock          = 5 * time.Minute
	longestLock        = 24 * time.Hour
)

// ErrLocked means that no code is accepted for now.
var ErrLocked = models.NewError(models.RateLimited, "mfa_locked", "Too many wrong second-factor codes.")

// A verdict on a code. One that is right but was used is no guess, so it does
// not count toward the lock: a double tap would otherwise do so.
type verdict int

const (
	wrong verdict = iota
	used
	accepted
)

// Check spends a TOTP or recovery code and returns which it was, as an amr
// value. It refuses the transaction with [models.ErrInvalidCode] or [ErrLocked].
func (s *Service) Check(tx *database.Tx, user *models.User, code string) (string, error) {
	if !user.MFAEnabled {
		return "", ErrNotEnabled
	}
	return s.spend(tx, user, code)
}

// IsLocked reports whether the user's second factor is locked.
func (*Service) IsLocked(tx *database.Tx, userID int64) (bool, error) {
	var locked int64
	err := tx.Model(&models.TOTPFactor{}).Where("user_id = ? AND locked_until > ?", userID, tx.Now).Count(&locked).Error
	return locked > 0, err
}

// Unlock forgets the user's wrong codes.
func (s *Service) Unlock(tx *database.Tx, userID int64) error {
	return tx.Model(&models.TOTPFactor{}).Where("user_id = ? AND failures > 0", userID).
		Updates(map[string]any{"failures": 0, "locked_until": nil}).Error
}

func (s *Service) spend(tx *database.Tx, user *models.User, typed string) (string, error) {
	var factor models.TOTPFactor
	if err := tx.Locked().Take(&factor, "user_id = ?", user.ID).Error; err != nil {
		return "", err
	}
	if factor.LockedUntil != nil && factor.LockedUntil.After(tx.Now) {
		return "", database.Refuse(ErrLocked.WithRetryAfter(factor.LockedUntil.Sub(tx.Now)),
			s.Audit.Record(tx, audit.MFACodeFailed, user.ID, audit.Data{"reason": "locked"}))
	}
	key, err := s.Secret(factor)
	if err != nil {
		return "", err
	}

	code, method, try := identifier.Code(typed), models.MethodOTP, s.spendStep
	if len(code) != totpDigits {
		method, try = models.MethodRecovery, s.spendRecoveryCode
	}
	switch result, err := try(tx, user, key, code); {
	case err != nil:
		return "", err
	case result == accepted:
		return method, s.Unlock(tx, user.ID)
	case result == used:
		return "", database.Refuse(models.ErrInvalidCode, s.Audit.Record(tx, audit.MFACodeFailed, user.ID, audit.Data{"reason": "used"}))
	}
	return "", database.Refuse(models.ErrInvalidCode, s.countFailure(tx, factor))
}

func (s *Service) spendStep(tx *database.Tx, user *models.User, key, code string) (verdict, error) {
	current := tx.Now.Unix() / stepSeconds
	for step := current + 1; step >= current-1; step-- {
		expected, err := hotp.GenerateCode(key, uint64(step)) //nolint:gosec // the clock is past 1970
		if err != nil {
			return wrong, err
		}
		if subtle.ConstantTimeCompare([]byte(expected), []byte(code)) != 1 {
			continue
		}
		result := tx.Model(&models.TOTPFactor{}).Where("user_id = ? AND last_step < ?", user.ID, step).Update("last_step", step)
		if result.RowsAffected == 0 {
			return used, result.Error
		}
		return accepted, result.Error
	}
	return wrong, nil
}

func (s *Service) countFailure(tx *database.Tx, factor models.TOTPFactor) error {
	if err := s.Audit.Record(tx, audit.MFACodeFailed, factor.UserID, audit.Data{"reason": "wrong"}); err != nil {
		return err
	}
	factor.Failures++
	if over := factor.Failures - failuresBeforeLock; over >= 0 && over%failuresPerLock == 0 {
		lock := min(firstLock<<min(over/failuresPerLock, 16), longestLock)
		factor.LockedUntil = new(tx.Now.Add(lock))
		if err := s.Audit.Record(tx, audit.MFALocked, factor.UserID, audit.Data{"seconds": lock.Seconds()}); err != nil {
			return err
		}
	}
	return tx.Model(&factor).Select("failures", "locked_until").Updates(factor).Error
}
