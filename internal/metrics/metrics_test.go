package metrics_test

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/metrics"
	"github.com/latchkey-auth/latchkey/internal/password"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/notify"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestOnlyWhatCommitsIsCounted(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.Stop() // so that mail stays in the queue
		set, undone := app.Services(), errors.New("undone")
		for _, outcome := range []error{nil, undone, nil, database.Refuse(undone, nil)} {
			err := set.DB.Tx(t.Context(), func(tx *database.Tx) error {
				testkit.Must(t, set.Audit.Record(tx, audit.UserUpdated, 0, nil))
				testkit.Must(t, set.Notify.Send(tx, &models.User{Email: "ada@example.com"}, notify.Mail{Template: notify.NewDevice}))
				return outcome
			})
			if !errors.Is(err, undone) {
				testkit.Must(t, err)
			}
		}
		testkit.Must(t, app.DB.Write(t.Context()).Exec(
			"UPDATE river_job SET state = 'cancelled', finalized_at = created_at WHERE id = (SELECT MAX(id) FROM river_job)").Error)

		scrape := httptest.NewRecorder()
		set.Metrics.Handler().ServeHTTP(scrape, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil))
		for _, line := range []string{
			`latchkey_audit_events_total{type="user.updated"} 3`, `latchkey_audit_events_total{type="session.refresh_token_reused"} 0`,
			"latchkey_mail_waiting 2", "latchkey_mail_failed 1",
		} {
			if !strings.Contains(scrape.Body.String(), "\n"+line+"\n") {
				t.Errorf("no line %q in\n%s", line, scrape.Body)
			}
		}
	})
}

func BenchmarkRequest(b *testing.B) {
	db, _ := dbtest.Open(b, database.SQLite, time.Now)
	m := metrics.New(db, password.NewHasher())
	b.ReportAllocs()
	for b.Loop() {
		m.Request("/me", http.MethodGet, http.StatusOK, time.Millisecond)
	}
}
