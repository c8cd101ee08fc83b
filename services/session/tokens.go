package session

import (
	"context"
	"fmt"
	"maps"
	"time"

	"github.com/latchkey-auth/latchkey/internal/cookies"
	"github.com/latchkey-auth/latchkey/internal/token"
	"github.com/latchkey-auth/latchkey/models"
)

// maxBearerLength fits the 8 KiB that proxies commonly allow a header.
const maxBearerLength = 8000

// ErrClaimsTooLarge means that the access token would not reach the server again.
var ErrClaimsTooLarge = models.NewError(models.Unprocessable, "claims_too_large", "The access token is too large.")

// Delivery is how tokens will reach their holder.
type Delivery struct {
	// Cookies holds the access token to the size that browsers keep.
	Cookies bool
}

// Tokens is what a login or a refresh hands out.
type Tokens struct {
	UserID      int64
	Access      string
	AccessLife  time.Duration
	Refresh     string
	RefreshLife time.Duration
	// Device is empty after a refresh.
	Device string
	// User is the serializer's claims, which the access token holds too.
	User map[string]any
}

func (s *Service) mint(ctx context.Context, session *models.Session, userClaims map[string]any, delivery Delivery) (*Tokens, error) {
	now := s.DB.Now()
	lifeLeft := session.CreatedAt.Add(s.Config.Tokens.SessionMaxAge).Sub(now)
	tokens := &Tokens{
		UserID:      session.UserID,
		AccessLife:  min(s.Config.Tokens.AccessTTL, lifeLeft),
		RefreshLife: min(s.Config.Tokens.RefreshTTL, lifeLeft),
		User:        userClaims,
	}

	claims := map[string]any{}
	maps.Copy(claims, userClaims)
	claims["amr"] = session.Methods
	grant := token.Grant{UserID: session.UserID, SessionID: session.ID, IssuedAt: now, ExpiresAt: now.Add(tokens.AccessLife)}
	var err error
	if tokens.Access, err = s.Access.Sign(ctx, grant, claims); err != nil {
		return nil, err
	}
	if err := delivery.checkSize(tokens.Access); err != nil {
		return nil, err
	}
	// Dated by the rotation, so that racing tabs all get the same token.
	tokens.Refresh, err = s.refreshTokens.Sign(token.Claims{
		UserID: session.UserID, ID: session.ID, Version: session.Generation,
		IssuedAt: session.RotatedAt, ExpiresAt: session.RotatedAt.Add(s.Config.Tokens.RefreshTTL),
	})
	return tokens, err
}

func (d Delivery) checkSize(accessToken string) error {
	limit, carrier := maxBearerLength, "a header"
	if d.Cookies {
		limit, carrier = cookies.MaxValueLength, "a cookie"
	}
	if len(accessToken) <= limit {
		return nil
	}
	return ErrClaimsTooLarge.WithDetail(fmt.Sprintf(
		"The access token would have %d bytes and %s holds %d. Name fewer or smaller fields in USER_CLAIM_SERIALIZER.",
		len(accessToken), carrier, limit))
}
