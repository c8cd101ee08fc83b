package verify

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/go-jose/go-jose/v4"
)

const keysEvery = time.Minute

// keyCache is a copy of the JWKS.
type keyCache struct {
	*source
	byID atomic.Pointer[map[string]any]
}

func newKeyCache(cfg Config) *keyCache {
	k := &keyCache{}
	k.byID.Store(&map[string]any{})
	k.source = newSource(cfg, "keys", keysEvery, k.load)
	return k
}

// load replaces the keys, so one that is no longer published stops working.
func (k *keyCache) load(ctx context.Context) error {
	var published jose.JSONWebKeySet
	if err := k.get(ctx, "/.well-known/jwks.json", "", &published); err != nil {
		return err
	}
	keys := map[string]any{}
	for _, key := range published.Keys {
		if key.Algorithm == k.cfg.Algorithm && key.IsPublic() {
			keys[key.KeyID] = key.Key
		}
	}
	k.byID.Store(&keys)
	if len(keys) == 0 {
		return fmt.Errorf("%w: it publishes no %s key; Algorithm must be JWT_ALGORITHM", errMisconfigured, k.cfg.Algorithm)
	}
	return nil
}

func (k *keyCache) find(ctx context.Context, id string) (any, error) {
	if key, known := (*k.byID.Load())[id]; known {
		return key, nil
	}
	err := k.hurry(ctx)
	if key, known := (*k.byID.Load())[id]; known {
		return key, nil
	}
	if err != nil { // the key may be new, and its holder must not be logged out for that
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	return nil, errors.New("its key is unknown")
}
