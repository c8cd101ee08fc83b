package dashboard_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

// awaitFailure waits until the admin API lists one failed mail in this state, and returns the listing.
func awaitFailure(t *testing.T, app *testkit.App, givenUp bool) *testkit.Response {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		listing := app.Admin().Get("/admin/api/failed-mail").Want(200)
		if len(listing.List("mail")) == 1 && listing.Field("mail.0.given_up") == givenUp {
			return listing
		}
		if time.Now().After(deadline) {
			t.Fatalf("want given_up %v, got %s", givenUp, listing.Body)
		}
	}
}

func TestFailedMailIsListedAndRetried(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		root, ada := administer(t, app), app.NewUser("ada")
		giveUp := func() int64 {
			testkit.Must(t, app.DB.Write(t.Context()).Exec("UPDATE river_job SET created_at = '2020-01-01 00:00:00' WHERE kind = 'mail'").Error)
			return awaitFailure(t, app, true).Int("mail.0.id")
		}
		root.open("/admin/mail").has("No mail has failed")
		app.Mail.Stop()
		root.submit(userPath(ada) + "/reset")
		awaitFailure(t, app, false).WantField("mail.0.template", "password_reset").WantField("mail.0.user_id", ada.ID)
		root.open("/admin/mail").has("retrying", "password_reset", ">cannot reach", userPath(ada))
		root.open("/admin").has("has not been delivered")
		id := giveUp()
		root.open("/admin/mail").has("given up", ">cannot reach", "2020-01-01")

		// The server is still away, and the mail's age must not end it again.
		app.Admin().Post(fmt.Sprint("/admin/api/failed-mail/", id, "/retry"), nil).Want(200)
		awaitFailure(t, app, false)

		retry := fmt.Sprint("/admin/mail/", giveUp(), "/retry")
		app.Mail.Restart(t)
		root.submit(retry).has("queued again", "No mail has failed")
		if app.Mail.Next(t, ada.Email).Code() == "" {
			t.Error("the mail lost its code")
		}
		root.refused(404, retry)
		root.wantAudited("mail.retried")
	})
}
