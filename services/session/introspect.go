package session

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"errors"

	"github.com/latchkey-auth/latchkey/internal/token"
	"github.com/latchkey-auth/latchkey/models"
)

// IsVerifierKey reports whether a credential is VERIFIER_API_KEY. None is while that is empty.
func (s *Service) IsVerifierKey(credential string) bool {
	key := s.Config.Tokens.VerifierAPIKey
	// Digests, so that the comparison does not give the length away.
	want, got := sha256.Sum256([]byte(key)), sha256.Sum256([]byte(credential))
	return key != "" && subtle.ConstantTimeCompare(want[:], got[:]) == 1
}

// Introspect is [Service.Authenticate] for another service. It also returns what
// the token says, and [models.ErrInvalidToken] for a token of any other kind.
func (s *Service) Introspect(ctx context.Context, accessToken string) (*Principal, token.Grant, error) {
	who, err := s.Authenticate(ctx, accessToken)
	if errors.Is(err, ErrEnrolmentOnly) {
		err = models.ErrInvalidToken
	}
	if err != nil {
		return nil, token.Grant{}, err
	}
	grant, err := s.Access.Verify(ctx, accessToken)
	return who, grant, err
}
