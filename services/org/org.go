// Package org holds organizations, their members and mail domains, and the
// client applications.
package org

import (
	"context"
	"slices"
	"strings"

	"gorm.io/gorm"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
)

// The refusals of this area.
var (
	ErrNotAMember      = models.NewError(models.Forbidden, "not_a_member", "The user is not a member of that organization.")
	ErrUnknownRedirect = models.NewError(models.Invalid, "unknown_redirect_uri", "The client_id is not registered with exactly this redirect_uri.")
)

// Deps is what the service needs.
type Deps struct {
	DB    *database.DB
	Audit *audit.Log
	// EndSessionsWithoutSSO comes from the package of sessions, which imports this one.
	EndSessionsWithoutSSO func(tx *database.Tx, domain string) error
}

// Service manages organizations and clients.
type Service struct{ Deps }

// New returns the service.
func New(deps Deps) *Service { return &Service{deps} }

// Membership is an organization as one of its members sees it. The zero value
// stands for none.
type Membership struct {
	OrganizationID int64
	Name, Role     string
	RequireMFA     bool
}

// Memberships lists a user's organizations by name.
func Memberships(query *gorm.DB, userID int64) ([]Membership, error) {
	var list []Membership
	err := query.Raw(`SELECT organization_id, name, role, require_mfa FROM members
		JOIN organizations ON organizations.id = organization_id WHERE user_id = ? ORDER BY name, organization_id`, userID).Scan(&list).Error
	return list, err
}

// MembershipsOf is [Memberships] outside a transaction.
func (s *Service) MembershipsOf(ctx context.Context, userID int64) ([]Membership, error) {
	return Memberships(s.DB.Read(ctx), userID)
}

// DomainOf returns the domain of a normalized address. It has no organization if
// none holds it.
func DomainOf(query *gorm.DB, email string) (models.Domain, error) {
	var domain models.Domain
	_, name, _ := strings.Cut(email, "@")
	return domain, database.IfMissing(query.Take(&domain, "name = ?", name).Error, nil)
}

// RequiresSSO reports whether SSO is the only way in for a normalized address.
func RequiresSSO(query *gorm.DB, email string) (bool, error) {
	domain, err := DomainOf(query, email)
	return domain.RequireSSO, err
}

// Discover is [DomainOf] for a typed address. It never looks at users.
func (s *Service) Discover(ctx context.Context, typedEmail string) (models.Domain, error) {
	email, err := identifier.Email(typedEmail)
	if err != nil {
		return models.Domain{}, models.InvalidField("email", err.Error())
	}
	return DomainOf(s.DB.Read(ctx), email)
}

// CheckRedirect returns the client if it is registered with exactly this URI.
func (s *Service) CheckRedirect(ctx context.Context, clientID, redirectURI string) (models.Client, error) {
	var client models.Client
	if identifier.IsText(clientID) {
		if err := database.IfMissing(s.DB.Read(ctx).Take(&client, "id = ?", clientID).Error, nil); err != nil {
			return client, err
		}
	}
	if !slices.Contains(client.RedirectURIs, redirectURI) {
		return models.Client{}, ErrUnknownRedirect
	}
	return client, nil
}
