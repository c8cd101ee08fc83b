package mfa

import (
	"bytes"
	"context"
	"crypto/rand"
	"slices"
	"strings"

	"gorm.io/gorm"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/secret"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
)

const (
	recoveryCodeCount = 10
	// 24 base32 characters are 120 bits, too many to search even under a fast digest.
	recoveryCodeLength  = 24
	recoveryGroupLength = 4
)

// RecoveryCodesLeft counts the user's unspent recovery codes.
func (s *Service) RecoveryCodesLeft(ctx context.Context, userID int64) (int, error) {
	return countUnspent(s.DB.Read(ctx), userID)
}

// RenewRecoveryCodes replaces every recovery code of the user.
func (s *Service) RenewRecoveryCodes(tx *database.Tx, user *models.User) ([]string, error) {
	codes, err := s.newRecoveryCodes(tx, user.ID)
	if err != nil {
		return nil, err
	}
	return codes, s.announce(tx, user, audit.RecoveryCodesRegenerated, notify.Mail{Template: notify.RecoveryCodesRenewed})
}

// recoveryDigest is keyed by the user's sealed TOTP secret. That is as unknown
// to a thief of the database as SECRET_KEY, and survives its rotation.
func recoveryDigest(totpKey, code string) string {
	return secret.DigestWith([]byte(totpKey), "recovery code", code)
}

func (s *Service) newRecoveryCodes(tx *database.Tx, userID int64) ([]string, error) {
	var factor models.TOTPFactor
	if err := tx.Take(&factor, "user_id = ?", userID).Error; err != nil {
		return nil, err
	}
	key, err := s.Secret(factor)
	if err != nil {
		return nil, err
	}
	codes, rows := make([]string, recoveryCodeCount), make([]models.RecoveryCode, recoveryCodeCount)
	for i := range codes {
		code := strings.ToLower(rand.Text()[:recoveryCodeLength])
		codes[i] = string(bytes.Join(slices.Collect(slices.Chunk([]byte(code), recoveryGroupLength)), []byte("-")))
		rows[i] = models.RecoveryCode{UserID: userID, Digest: recoveryDigest(key, code)}
	}
	if err := tx.Where("user_id = ?", userID).Delete(&models.RecoveryCode{}).Error; err != nil {
		return nil, err
	}
	return codes, tx.Create(&rows).Error
}

func (s *Service) spendRecoveryCode(tx *database.Tx, user *models.User, key, code string) (verdict, error) {
	row := models.RecoveryCode{UserID: user.ID, Digest: recoveryDigest(key, code)}
	result := tx.Model(&row).Where("NOT spent").Update("spent", true)
	if result.Error != nil {
		return wrong, result.Error
	}
	if result.RowsAffected == 0 {
		if err := tx.Take(&row).Error; err != nil {
			return wrong, database.IfMissing(err, nil)
		}
		return used, nil
	}
	left, err := countUnspent(tx.DB, user.ID)
	if err != nil {
		return wrong, err
	}
	return accepted, s.announce(tx, user, audit.RecoveryCodeUsed, notify.Mail{Template: notify.RecoveryCodeUsed, CodesLeft: left})
}

func countUnspent(query *gorm.DB, userID int64) (int, error) {
	var count int64
	err := query.Model(&models.RecoveryCode{}).Where("user_id = ? AND NOT spent", userID).Count(&count).Error
	return int(count), err
}
