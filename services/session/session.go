// Package session starts, refreshes, checks and ends sessions, and keeps track
// of the devices they run on.
package session

import (
	"crypto/rand"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/caller"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/secret"
	"github.com/latchkey-auth/latchkey/internal/token"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
	"github.com/latchkey-auth/latchkey/services/org"
)

// Deps is what the service needs.
type Deps struct {
	Config     config.Config
	DB         *database.DB
	Keys       *secret.Keyring
	Access     *token.Access
	Serializer Serializer
	Audit      *audit.Log
	Notify     *notify.Service
}

// Service manages sessions.
type Service struct {
	Deps
	refreshTokens, deviceTokens, enrolmentTokens *token.Private
	principal, rotation                          *database.Statement
}

// New returns the service.
func New(deps Deps) *Service {
	return &Service{
		Deps:      deps,
		principal: deps.DB.ReadStatement(principalSQL),
		rotation:  deps.DB.WriteStatement(rotateSQL),
		// The row decides when a session expires. The leeway lets a phone retry with
		// a parent token that ran out after the reply was lost.
		refreshTokens:   token.NewPrivate("refresh", deps.Keys, deps.DB.Now, retryWindow(deps.Config.Tokens)),
		enrolmentTokens: token.NewPrivate("enrolment", deps.Keys, deps.DB.Now, 0),
		deviceTokens:    token.NewPrivate("device", deps.Keys, deps.DB.Now, 0),
	}
}

// Admission is a login that has passed the gate.
type Admission struct {
	User       *models.User
	Methods    []string
	Claims     models.Object
	ClientID   string
	Membership org.Membership
	// ProviderLoginAt is as in [models.Session].
	ProviderLoginAt *time.Time
	// Device is the known device that the login presented; it has no id if none.
	Device         models.Device
	RememberDevice bool
	Delivery       Delivery
}

// Start begins a session. Only the login gate calls it, with the user's row locked.
func (s *Service) Start(tx *database.Tx, in Admission) (*Tokens, error) {
	device, err := s.registerDevice(tx, in)
	if err != nil {
		return nil, err
	}
	from := caller.From(tx.Context())
	session := &models.Session{
		ID: rand.Text(), UserID: in.User.ID, DeviceID: models.NullString(device.ID), ClientID: in.ClientID, Methods: in.Methods, Claims: in.Claims,
		OrganizationID: models.NullID(in.Membership.OrganizationID), ProviderLoginAt: in.ProviderLoginAt,
		Generation: 1, IP: from.Address(), UserAgent: from.UserAgent, CreatedAt: tx.Now, RotatedAt: tx.Now,
	}
	if err := tx.Create(session).Error; err != nil {
		return nil, err
	}
	if err := tx.Model(in.User).Update("last_login_at", tx.Now).Error; err != nil {
		return nil, err
	}
	// First, so that it frees its place under the cap.
	if err := s.endReplaced(tx, in.Delivery); err != nil {
		return nil, err
	}
	if err := s.endSurplus(tx, session); err != nil {
		return nil, err
	}
	tokens, err := s.mintAccess(tx.Context(), &Principal{User: in.User, Session: session, Membership: in.Membership}, in.Delivery)
	if err != nil {
		return nil, err
	}
	if tokens.Refresh, err = s.refreshToken(session); err != nil {
		return nil, err
	}
	if tokens.Device, err = s.deviceToken(device, tx.Now); err != nil {
		return nil, err
	}
	return tokens, s.Audit.Record(tx, audit.SessionStarted, in.User.ID, audit.Data{"session_id": session.ID, "amr": in.Methods})
}

// alive narrows a query to the sessions that have not expired.
func (s *Service) alive(query *gorm.DB) *gorm.DB {
	idleBefore, bornBefore := s.expiry(s.DB.Now())
	return query.Where("sessions.rotated_at > ? AND sessions.created_at > ?", idleBefore, bornBefore)
}

// expiry returns the last use and the birth at or before which a session is over.
func (s *Service) expiry(now time.Time) (idleBefore, bornBefore time.Time) {
	return now.Add(-s.Config.Tokens.RefreshTTL), now.Add(-s.Config.Tokens.SessionMaxAge)
}

// AddMethods records further proof in a session. Its next access token shows it.
func (s *Service) AddMethods(tx *database.Tx, session *models.Session, methods ...string) error {
	return tx.Model(session).Update("methods", session.Methods.With(methods...)).Error
}
