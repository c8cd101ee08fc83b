package passkey

import (
	"context"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/account"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
	"github.com/latchkey-auth/latchkey/services/session"
)

// List returns a user's passkeys, oldest first.
func (s *Service) List(ctx context.Context, userID int64) ([]models.Passkey, error) {
	if err := s.DB.Read(ctx).Select("id").Take(&models.User{}, "id = ?", userID).Error; err != nil {
		return nil, database.IfMissing(err, models.ErrNotFound)
	}
	return list(s.DB.Read(ctx), userID)
}

func list(db *gorm.DB, userID int64) (passkeys []models.Passkey, err error) {
	err = db.Order("id").Find(&passkeys, "user_id = ?", userID).Error
	return passkeys, err
}

// Rename changes the name of one of a user's passkeys. Nil leaves it as it is.
func (s *Service) Rename(ctx context.Context, userID, id int64, typedName *string) (models.Passkey, error) {
	if typedName == nil {
		var key models.Passkey
		err := s.DB.Read(ctx).Take(&key, "id = ? AND user_id = ?", id, userID).Error
		return key, database.IfMissing(err, models.ErrNotFound)
	}
	name, err := parseName(*typedName)
	if err != nil {
		return models.Passkey{}, err
	}
	return database.InTx(ctx, s.DB, func(tx *database.Tx) (key models.Passkey, _ error) {
		renamed := tx.Model(&key).Clauses(clause.Returning{}).Where("id = ? AND user_id = ?", id, userID).Update("name", name)
		if err := database.Changed(renamed, models.ErrNotFound); err != nil {
			return key, err
		}
		return key, s.Audit.Record(tx, audit.PasskeyRenamed, userID, audit.Data{"passkey_id": id})
	})
}

func parseName(typed string) (string, error) {
	name, err := identifier.Name(typed)
	if err != nil {
		return "", models.InvalidField("name", err.Error())
	}
	if name == "" {
		return "", models.InvalidField("name", "is required")
	}
	return name, nil
}

// Remove deletes one of the user's own passkeys.
func (s *Service) Remove(ctx context.Context, who *session.Principal, proof account.Reauth, id int64) error {
	return s.Accounts.FullyReauthenticated(ctx, who, proof, func(tx *database.Tx, user *models.User) error {
		return s.remove(tx, user, tx.Where("id = ?", id), models.ErrNotFound)
	})
}

// Revoke is [Service.Remove] for an administrator, whom the context names.
func (s *Service) Revoke(ctx context.Context, userID, id int64) error {
	return s.withUser(ctx, userID, func(tx *database.Tx, user *models.User) error {
		return s.remove(tx, user, tx.Where("id = ?", id), models.ErrNotFound)
	})
}

// RevokeAll is [Service.Revoke] for every passkey of the user, who may have none.
func (s *Service) RevokeAll(ctx context.Context, userID int64) error {
	return s.withUser(ctx, userID, func(tx *database.Tx, user *models.User) error { return s.remove(tx, user, tx.DB, nil) })
}

func (s *Service) withUser(ctx context.Context, userID int64, work func(*database.Tx, *models.User) error) error {
	return s.DB.Tx(ctx, func(tx *database.Tx) error {
		user, err := account.Lock(tx, userID)
		if err != nil {
			return database.IfMissing(err, models.ErrNotFound)
		}
		return work(tx, user)
	})
}

// remove deletes those of a locked user's passkeys that match, and tells the user.
func (s *Service) remove(tx *database.Tx, user *models.User, matching *gorm.DB, ifNone error) error {
	var removed []models.Passkey
	if err := matching.Clauses(clause.Returning{}).Where("user_id = ?", user.ID).Delete(&removed).Error; err != nil {
		return err
	}
	if len(removed) == 0 {
		return ifNone
	}
	for _, key := range removed {
		if err := s.Audit.Record(tx, audit.PasskeyRemoved, user.ID, audit.Data{"passkey_id": key.ID}); err != nil {
			return err
		}
	}
	return s.Notify.Send(tx, user, notify.Mail{Template: notify.PasskeyRemoved})
}
