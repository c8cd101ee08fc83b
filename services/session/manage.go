package session

import (
	"context"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
)

const maxListed = 500

// List returns the user's live sessions, the most recently used first.
func (s *Service) List(ctx context.Context, userID int64) ([]models.Session, error) {
	var sessions []models.Session
	err := s.DB.Read(ctx).Scopes(s.alive).Where("user_id = ?", userID).Order("rotated_at DESC, id").Limit(maxListed).Find(&sessions).Error
	return sessions, err
}

// Revoke ends one of the user's sessions and forgets its device, since whoever
// holds the one holds the other.
func (s *Service) Revoke(tx *database.Tx, userID int64, sessionID string) error {
	if !identifier.IsText(sessionID) {
		return models.ErrNotFound
	}
	ended, err := s.end(tx, userID, "revoked", tx.Where("id = ?", sessionID))
	if err != nil {
		return err
	}
	if len(ended) == 0 {
		return models.ErrNotFound
	}
	return tx.Where("id = ?", ended[0].DeviceID).Delete(&models.Device{}).Error
}

// Devices returns the user's known devices, the most recently used first.
func (s *Service) Devices(ctx context.Context, userID int64) ([]models.Device, error) {
	var devices []models.Device
	err := s.DB.Read(ctx).Where("user_id = ?", userID).Order("last_used_at DESC, id").Find(&devices).Error
	return devices, err
}

// ForgetDevice voids one of the user's device tokens. Its sessions go on.
func (s *Service) ForgetDevice(ctx context.Context, userID int64, deviceID string) error {
	if !identifier.IsText(deviceID) {
		return models.ErrNotFound
	}
	return s.DB.Tx(ctx, func(tx *database.Tx) error {
		deleted := tx.Where("id = ? AND user_id = ?", deviceID, userID).Delete(&models.Device{})
		if err := database.Changed(deleted, models.ErrNotFound); err != nil {
			return err
		}
		return s.Audit.Record(tx, audit.DeviceForgotten, userID, audit.Data{"device_id": deviceID})
	})
}

// Stale describes the sessions and devices that have expired.
func (s *Service) Stale(now time.Time) []database.Stale {
	idleBefore, bornBefore := s.expiry(now)
	return []database.Stale{
		{Table: "sessions", Key: "id", Where: "rotated_at <= ? OR created_at <= ?", Args: []any{idleBefore, bornBefore}},
		{Table: "devices", Key: "id", Where: "last_used_at <= ?", Args: []any{now.Add(-DeviceLife)}},
	}
}
