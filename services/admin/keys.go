package admin

import (
	"context"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/token"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
)

// RotateSigningKey adds the next key for access tokens.
func (s *Service) RotateSigningKey(ctx context.Context, rotation token.Rotation) (models.SigningKey, error) {
	return database.InTx(ctx, s.DB, func(tx *database.Tx) (models.SigningKey, error) {
		key, err := s.SigningKeys.Rotate(tx, rotation)
		if err != nil {
			return key, err
		}
		return key, s.Audit.Record(tx, audit.SigningKeyRotated, 0, audit.Data{"key_id": key.ID, "revoked_others": rotation.Revoke})
	})
}

// Reseal moves every stored secret to the current SECRET_KEY, and counts them.
func (s *Service) Reseal(ctx context.Context) (int, error) {
	count, err := s.Keys.Reseal(ctx, s.DB)
	if err != nil {
		return count, err
	}
	return count, s.DB.Tx(ctx, func(tx *database.Tx) error {
		return s.Audit.Record(tx, audit.SecretsResealed, 0, audit.Data{"count": count})
	})
}
