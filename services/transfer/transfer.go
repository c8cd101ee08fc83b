// Package transfer imports users from files and exports them.
package transfer

import (
	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/mfa"
)

// Deps is what the service needs.
type Deps struct {
	Config config.Config
	DB     *database.DB
	MFA    *mfa.Service
	Audit  *audit.Log
}

// Service moves users in and out.
type Service struct{ Deps }

// New returns the service.
func New(deps Deps) *Service { return &Service{deps} }
