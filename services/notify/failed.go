package notify

import (
	"strconv"

	"github.com/latchkey-auth/latchkey/internal/database"
)

// failedMail is the queue's rows for mail that has been given up on.
const failedMail = "kind = 'mail' AND state IN ('cancelled', 'discarded')"

// ForgetFailed deletes a user's failed mail, which holds their address. Mail
// still on its way stays: it may be the notice that warns them.
func (*Service) ForgetFailed(tx *database.Tx, userID int64) error {
	return tx.Exec("DELETE FROM river_job WHERE "+failedMail+" AND CAST(args ->> 'user_id' AS TEXT) = ?", strconv.FormatInt(userID, 10)).Error
}
