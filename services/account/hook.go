package account

import (
	"errors"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/hooks"
)

// askHook lets an embedding program refuse a signup. A refusal or a fault
// commits, so that it counts against the source.
func (s *Service) askHook(tx *database.Tx, draft *models.User, method string) error {
	switch err := s.Hooks.AskSignup(tx, draft, method); {
	case errors.Is(err, hooks.ErrSignupRefused):
		return database.Refuse(err, s.Audit.Record(tx, audit.SignupRefused, 0, audit.Data{"method": method}))
	case err != nil:
		return database.Refuse(err, nil)
	}
	return nil
}
