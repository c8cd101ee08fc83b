package session

import (
	"context"
	"database/sql"
	"errors"
	"slices"

	"github.com/latchkey-auth/latchkey/internal/token"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/org"
)

// ErrEnrolmentOnly means that a token is good for setting up MFA and nothing else.
var ErrEnrolmentOnly = models.NewError(models.Forbidden, "mfa_enrolment_required",
	"The organization requires MFA. Enrol with POST /mfa/activate and /mfa/verify, then refresh.")

// Principal is the holder of a live session.
type Principal struct {
	User *models.User
	// Session has its id, user, device, organization, methods, claims and times.
	Session *models.Session
	// Membership is the organization that the token is for, as it is now.
	Membership org.Membership
}

// PassedMFA reports whether the session proved two factors that the user still has.
func (p *Principal) PassedMFA() bool {
	methods := p.Session.Methods
	byAuthenticatorApp := slices.ContainsFunc(methods, func(method string) bool {
		return method == models.MethodOTP || method == models.MethodRecovery || method == models.MethodDevice
	})
	return slices.Contains(methods, models.MethodMFA) && (p.User.MFAEnabled || !byAuthenticatorApp)
}

// Authenticate checks an access token and, in one query, that its session and
// its membership are still alive.
func (s *Service) Authenticate(ctx context.Context, accessToken string) (*Principal, error) {
	grant, err := s.Access.Verify(ctx, accessToken)
	if errors.Is(err, models.ErrInvalidToken) {
		if _, err := s.enroller(accessToken); err != nil {
			return nil, err
		}
		return nil, ErrEnrolmentOnly
	}
	if err != nil {
		return nil, err
	}
	return s.holderOf(grant)
}

// holderOf checks what a verified token's signature cannot tell.
func (s *Service) holderOf(grant token.Grant) (*Principal, error) {
	who, err := s.load(grant.SessionID, grant.UserID, &grant.OrganizationID)
	// A requirement newer than the token sends its holder to refresh, and so to enrol.
	if err == nil && (who.Membership.OrganizationID != grant.OrganizationID || who.Membership.RequireMFA && !who.PassedMFA()) {
		return nil, models.ErrInvalidToken
	}
	return who, err
}

// AuthenticateForEnrolment also accepts a token that is good for enrolment only.
func (s *Service) AuthenticateForEnrolment(ctx context.Context, accessToken string) (*Principal, error) {
	who, err := s.Authenticate(ctx, accessToken)
	if errors.Is(err, ErrEnrolmentOnly) {
		return s.enroller(accessToken)
	}
	return who, err
}

func (s *Service) enroller(enrolmentToken string) (*Principal, error) {
	claims, err := s.enrolmentTokens.Parse(enrolmentToken)
	if err != nil {
		return nil, err
	}
	return s.load(claims.ID, claims.UserID, nil)
}

// principalSQL is scanned by hand, because every request runs it.
const principalSQL = `
SELECT u.username, u.username_key, u.email, u.email_verified, u.phone_number, u.first_name, u.last_name, u.picture, u.language,
    u.status, u.origin, u.roles, u.metadata, u.password_hash, u.credential_version, u.mfa_enabled, u.created_at, u.last_login_at,
    s.device_id, s.organization_id, s.methods, s.claims, s.provider_login_at, s.created_at, s.rotated_at,
    COALESCE(o.id, 0), COALESCE(o.name, ''), COALESCE(m.role, ''), COALESCE(o.require_mfa, FALSE)
FROM sessions s JOIN users u ON u.id = s.user_id
LEFT JOIN members m ON m.user_id = s.user_id AND m.organization_id = COALESCE($3, s.organization_id)
LEFT JOIN organizations o ON o.id = m.organization_id
WHERE s.id = $1 AND s.user_id = $2`

// load returns [models.ErrInvalidToken] unless the session is alive and its user
// active. It looks for a membership in the given organization, or with nil in
// the session's.
func (s *Service) load(sessionID string, userID int64, organizationID *int64) (*Principal, error) {
	who := &Principal{User: &models.User{ID: userID}, Session: &models.Session{ID: sessionID, UserID: userID}}
	u, session, m := who.User, who.Session, &who.Membership
	err := s.principal.Scan(sessionID, []any{sessionID, userID, organizationID},
		&u.Username, &u.UsernameKey, &u.Email, &u.EmailVerified, &u.PhoneNumber, &u.FirstName, &u.LastName, &u.Picture, &u.Language,
		&u.Status, &u.Origin, &u.Roles, &u.Metadata, &u.PasswordHash, &u.CredentialVersion, &u.MFAEnabled, &u.CreatedAt, &u.LastLoginAt,
		&session.DeviceID, &session.OrganizationID, &session.Methods, &session.Claims, &session.ProviderLoginAt,
		&session.CreatedAt, &session.RotatedAt,
		&m.OrganizationID, &m.Name, &m.Role, &m.RequireMFA)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return nil, err
	}
	idleBefore, bornBefore := s.expiry(s.DB.Now())
	if !u.Active() || !session.RotatedAt.After(idleBefore) || !session.CreatedAt.After(bornBefore) {
		return nil, models.ErrInvalidToken
	}
	return who, nil
}
