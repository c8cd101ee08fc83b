package login

import (
	"context"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/services/session"
)

// SelectOrganization continues a login that waits for the choice.
func (s *Service) SelectOrganization(ctx context.Context, pendingToken string, organizationID int64, delivery session.Delivery) (Outcome, error) {
	claims, err := s.organizationChoice.tokens.Parse(pendingToken)
	if err != nil {
		return Outcome{}, err
	}
	return database.InTx(ctx, s.DB, func(tx *database.Tx) (Outcome, error) {
		login, err := s.organizationChoice.resume(tx, claims)
		if err != nil {
			return Outcome{}, err
		}
		login.proof.OrganizationID = organizationID
		outcome, err := s.Gate(tx, login.user, login.proof, delivery)
		if err != nil {
			return Outcome{}, err // a wrong choice costs a try, not the login
		}
		return outcome, login.finish(tx)
	})
}
