package account

import (
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"math/big"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/internal/secret"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/notify"
)

const triesPerCode = 5

// What a mailed code is good for.
const (
	purposeVerify = "verify_email"
	purposeLogin  = "login"
	purposeReauth = "reauthenticate"
	purposeChange = "change_email"
	purposeReset  = "reset_password"
)

// codeSlot names the one code that a user can hold for a purpose.
type codeSlot struct {
	userID         int64
	purpose, email string
}

func (c codeSlot) label() string { return secret.Label("codes", c.userID) }

// good narrows a query to the slot's code while it can still be used.
func (c codeSlot) good(tx *database.Tx) *gorm.DB {
	return tx.Where("user_id = ? AND purpose = ? AND email = ? AND tries < ? AND expires_at > ?",
		c.userID, c.purpose, c.email, triesPerCode, tx.Now)
}

// issueCode returns a code that lasts for life. While the last one is good it is
// the same code, so whichever mail the user opens works.
func (s *Service) issueCode(tx *database.Tx, slot codeSlot, life time.Duration) (string, error) {
	var row models.Code
	if err := database.IfMissing(slot.good(tx).Take(&row).Error, nil); err != nil {
		return "", err
	}
	code, err := s.Keys.Open(slot.label(), row.Sealed)
	if err != nil {
		number, err := rand.Int(rand.Reader, big.NewInt(1_000_000))
		if err != nil {
			return "", err
		}
		code = fmt.Appendf(nil, "%06d", number)
		row = models.Code{UserID: slot.userID, Purpose: slot.purpose, Email: slot.email, Sealed: s.Keys.Seal(slot.label(), code)}
	}
	row.ExpiresAt = tx.Now.Add(life)
	return string(code), tx.Clauses(clause.OnConflict{UpdateAll: true}).Create(&row).Error
}

// mailCode sends a code to the user's own address.
func (s *Service) mailCode(tx *database.Tx, user *models.User, purpose string, template notify.Template) error {
	life := s.Config.Accounts.EmailCodeTTL
	code, err := s.issueCode(tx, codeSlot{user.ID, purpose, string(user.Email)}, life)
	if err != nil {
		return err
	}
	return s.Notify.Send(tx, user, notify.Mail{Template: template, Code: code, ValidFor: life})
}

// spendCode reports whether the typed code is right, and uses it up if so. A
// wrong try is counted, so the transaction must commit either way.
func (s *Service) spendCode(tx *database.Tx, slot codeSlot, typed string) (bool, error) {
	if right, err := s.tryCode(tx, slot, typed); err != nil || !right {
		return false, err
	}
	spent := tx.Where("user_id = ? AND purpose = ?", slot.userID, slot.purpose).Delete(&models.Code{})
	return spent.RowsAffected == 1, spent.Error
}

// tryCode takes one of the code's tries and reports whether the typed one is right.
func (s *Service) tryCode(tx *database.Tx, slot codeSlot, typed string) (bool, error) {
	return s.Throttle.TryCode(tx, slot.email, func() (bool, error) {
		var tried []models.Code
		err := slot.good(tx).Model(&tried).Clauses(clause.Returning{}).Update("tries", gorm.Expr("tries + 1")).Error
		if err != nil || len(tried) == 0 {
			return false, err
		}
		code, err := s.Keys.Open(slot.label(), tried[0].Sealed)
		return err == nil && subtle.ConstantTimeCompare(code, []byte(identifier.Code(typed))) == 1, nil
	})
}
