package token

import (
	"context"
	"crypto/rand"
	"errors"
	"maps"
	"strconv"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/models"
)

// AccessType is the typ of access tokens (RFC 9068).
const AccessType = "at+jwt"

// Grant is what an access token says.
type Grant struct {
	UserID    int64
	SessionID string
	IssuedAt  time.Time
	ExpiresAt time.Time
}

type accessClaims struct {
	jwt.RegisteredClaims
	SessionID string `json:"sid"`
}

// Access signs and checks access tokens.
type Access struct {
	cfg    config.Tokens
	keys   *Keys
	method jwt.SigningMethod
	parser *jwt.Parser
}

// NewAccess returns a signer that accepts the configured algorithm only.
func NewAccess(cfg config.Tokens, keys *Keys, now func() time.Time) *Access {
	return &Access{
		cfg:    cfg,
		keys:   keys,
		method: jwt.GetSigningMethod(cfg.Algorithm),
		parser: jwt.NewParser(jwt.WithValidMethods([]string{cfg.Algorithm}), jwt.WithStrictDecoding(),
			jwt.WithExpirationRequired(), jwt.WithTimeFunc(now), jwt.WithIssuer(cfg.Issuer), jwt.WithAudience(cfg.Audience)),
	}
}

// Sign returns a token with the grant and further claims, which cannot replace
// those of the grant.
func (a *Access) Sign(ctx context.Context, grant Grant, further map[string]any) (string, error) {
	claims := make(jwt.MapClaims, len(further)+7)
	maps.Copy(claims, further)
	claims["iss"] = a.cfg.Issuer
	claims["aud"] = a.cfg.Audience
	claims["sub"] = strconv.FormatInt(grant.UserID, 10)
	claims["sid"] = grant.SessionID
	claims["jti"] = rand.Text()
	claims["iat"] = grant.IssuedAt.Unix()
	claims["exp"] = grant.ExpiresAt.Unix()

	key := a.keys.signing(ctx)
	unsigned := jwt.NewWithClaims(a.method, claims)
	unsigned.Header["typ"] = AccessType
	if key.id != "" {
		unsigned.Header["kid"] = key.id
	}
	return unsigned.SignedString(key.private)
}

// Verify checks a token's signature and claims, but not its session.
func (a *Access) Verify(ctx context.Context, raw string) (Grant, error) {
	if len(raw) > maxLength {
		return Grant{}, models.ErrInvalidToken
	}
	var claims accessClaims
	var lookupErr error
	_, err := a.parser.ParseWithClaims(raw, &claims, func(parsed *jwt.Token) (public any, _ error) {
		if parsed.Header["typ"] != AccessType {
			return nil, models.ErrInvalidToken
		}
		id, _ := parsed.Header["kid"].(string)
		public, lookupErr = a.keys.verifying(ctx, id)
		return public, lookupErr
	})
	if lookupErr != nil {
		return Grant{}, lookupErr // a database that is away must not look like a bad token
	}
	userID, subjectErr := strconv.ParseInt(claims.Subject, 10, 64)
	if errors.Join(err, subjectErr) != nil || claims.IssuedAt == nil {
		return Grant{}, models.ErrInvalidToken
	}
	return Grant{UserID: userID, SessionID: claims.SessionID, IssuedAt: claims.IssuedAt.Time, ExpiresAt: claims.ExpiresAt.Time}, nil
}
