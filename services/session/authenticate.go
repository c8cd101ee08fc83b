package session

import (
	"context"
	"database/sql"
	"errors"

	"github.com/latchkey-auth/latchkey/models"
)

// Principal is the holder of a live session.
type Principal struct {
	User *models.User
	// Session has its id, user, device, methods, claims and times of birth and rotation.
	Session *models.Session
}

// Authenticate checks an access token and, in one query, that its session is
// still alive.
func (s *Service) Authenticate(ctx context.Context, accessToken string) (*Principal, error) {
	grant, err := s.Access.Verify(ctx, accessToken)
	if err != nil {
		return nil, err
	}
	return s.load(ctx, grant.SessionID, grant.UserID)
}

// principalSQL is scanned by hand, because every request runs it.
const principalSQL = `
SELECT u.username, u.username_key, u.email, u.email_verified, u.phone_number, u.first_name, u.last_name, u.picture, u.language,
    u.status, u.origin, u.roles, u.metadata, u.password_hash, u.credential_version, u.mfa_enabled, u.created_at, u.last_login_at,
    s.device_id, s.methods, s.claims, s.created_at, s.rotated_at
FROM sessions s JOIN users u ON u.id = s.user_id
WHERE s.id = ? AND s.user_id = ?`

// load returns [models.ErrInvalidToken] unless the session is alive and its user active.
func (s *Service) load(ctx context.Context, sessionID string, userID int64) (*Principal, error) {
	u, session := &models.User{ID: userID}, &models.Session{ID: sessionID, UserID: userID}
	err := s.DB.Read(ctx).Raw(principalSQL, sessionID, userID).Row().Scan(
		&u.Username, &u.UsernameKey, &u.Email, &u.EmailVerified, &u.PhoneNumber, &u.FirstName, &u.LastName, &u.Picture, &u.Language,
		&u.Status, &u.Origin, &u.Roles, &u.Metadata, &u.PasswordHash, &u.CredentialVersion, &u.MFAEnabled, &u.CreatedAt, &u.LastLoginAt,
		&session.DeviceID, &session.Methods, &session.Claims, &session.CreatedAt, &session.RotatedAt)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return nil, err
	}
	idleBefore, bornBefore := s.expiry(s.DB.Now())
	if !u.Active() || !session.RotatedAt.After(idleBefore) || !session.CreatedAt.After(bornBefore) {
		return nil, models.ErrInvalidToken
	}
	return &Principal{User: u, Session: session}, nil
}
