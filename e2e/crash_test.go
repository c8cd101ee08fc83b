package e2e

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/internal/testkit/smtptest"
)

func TestMailSurvivesAKillInMidSend(t *testing.T) {
	if testing.Short() {
		t.Skip("waits up to a minute for the job to be rescued")
	}
	t.Parallel()
	var attempts atomic.Int32
	sending := make(chan struct{})
	mail := smtptest.Start(t, smtptest.WithHook(func(step smtptest.Step, _ string) error {
		if step != smtptest.Data || attempts.Add(1) > 1 {
			return nil
		}
		close(sending)
		<-t.Context().Done()
		return smtptest.Reply(451, "4.3.0 Not stored")
	}))
	site := mailingSite(t, mail)
	server := site.Start()
	site.Client().Post("/signup", ada).Want(201)
	select {
	case <-sending:
	case <-time.After(time.Minute):
		t.Fatal("the mail was never sent")
	}
	server.Kill()

	site.Start()
	finishSignup(site.Client(), mail.Next(t, email).Code())
}

func TestMailSurvivesAnOutageAndAKill(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		mail := smtptest.Start(t)
		mail.Stop()
		storage := dbtest.Empty(t, dialect)
		site := mailingSite(t, mail).With("DATA_DIR="+storage.DataDir, "DATABASE_URL="+storage.DatabaseURL)
		server := site.Start()
		db, err := database.Open(t.Context(), storage, time.Now)
		testkit.Must(t, err)
		defer db.Close()

		site.Client().Post("/signup", ada).Want(201)
		awaitPostponedJob(t, db)
		server.Kill()

		mail.Restart(t)
		site.Start()
		finishSignup(site.Client(), mail.Next(t, email).Code())
	})
}

// awaitPostponedJob waits until a delivery has failed and is back in the queue.
func awaitPostponedJob(t *testing.T, db *database.DB) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		var count int64
		testkit.Must(t, db.Read(t.Context()).Table("river_job").Where("state <> 'running' AND metadata ->> 'last_error' IS NOT NULL").Count(&count).Error)
		if count > 0 {
			return
		}
	}
	t.Fatal("no delivery was postponed")
}
