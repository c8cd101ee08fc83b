package token

import (
	"errors"
	"fmt"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
)

// PublishAhead is long enough for every replica to load a new key, and for every
// cached copy of the JWKS to expire, before the key signs.
const PublishAhead = 2 * time.Minute

const maxDelay = 30 * 24 * time.Hour

// Rotation says how a new signing key takes over.
type Rotation struct {
	// Delay is how long the key is published before it signs.
	Delay time.Duration
	// Revoke is for a key that leaked: every other key is deleted, and the new one
	// signs at once. Clients refresh, so still nobody is logged out.
	Revoke bool
}

// Rotate adds a signing key. Replicas find it by themselves.
func (k *Keys) Rotate(tx *database.Tx, rotation Rotation) (models.SigningKey, error) {
	if k.shared() {
		return models.SigningKey{}, errors.New("HS256 signs with JWT_SECRET: to rotate it, change that setting here and in every verifier")
	}
	// A key dated back would retire the present one while its tokens are good.
	if rotation.Delay < 0 || rotation.Delay > maxDelay {
		return models.SigningKey{}, fmt.Errorf("the delay must be between 0s and %s", maxDelay)
	}
	if !rotation.Revoke {
		return k.add(tx, k.cfg.Algorithm, tx.Now.Add(rotation.Delay))
	}
	// Every algorithm gets a successor, in case the servers' setting is not this process's.
	var others []string
	if err := tx.Model(&models.SigningKey{}).Where("algorithm <> ?", k.cfg.Algorithm).Distinct().Pluck("algorithm", &others).Error; err != nil {
		return models.SigningKey{}, err
	}
	if err := tx.Exec("DELETE FROM signing_keys").Error; err != nil {
		return models.SigningKey{}, err
	}
	for _, algorithm := range others {
		if _, err := k.add(tx, algorithm, tx.Now); err != nil {
			return models.SigningKey{}, err
		}
	}
	return k.add(tx, k.cfg.Algorithm, tx.Now)
}

// Stale describes the keys whose tokens have all expired.
func (k *Keys) Stale(now time.Time) database.Stale {
	return database.Stale{
		Table: "signing_keys", Key: "id", Args: []any{k.retiredBefore(now)},
		Where: `EXISTS (SELECT 1 FROM signing_keys later WHERE later.algorithm = signing_keys.algorithm
			AND later.signs_from > signing_keys.signs_from AND later.signs_from < ?)`,
	}
}
