package account

import (
	"context"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
)

// answerTime is several times what storing a code and queueing a mail take.
const answerTime = 25 * time.Millisecond

// pacedTx is a transaction whose work depends on whether an address has an
// account. It returns no sooner than answerTime after it was called, so that the
// time of the answer does not tell. The wait holds no connection and no lock, and
// also covers the start of the mail worker, which the commit wakes.
func (s *Service) pacedTx(ctx context.Context, work func(*database.Tx) error) error {
	due := time.NewTimer(answerTime)
	defer due.Stop()
	err := s.DB.Tx(ctx, work)
	select {
	case <-due.C:
	case <-ctx.Done():
	}
	return err
}
