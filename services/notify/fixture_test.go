package notify

import (
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/jobs"
	"github.com/latchkey-auth/latchkey/internal/locale"
	"github.com/latchkey-auth/latchkey/internal/mailer"
	"github.com/latchkey-auth/latchkey/internal/secret"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/internal/testkit/smtptest"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

const address = "ada@example.com"

var reset = Mail{Template: PasswordReset, Code: "135790", Link: "myapp://reset?token=abc&x=y", ValidFor: time.Hour}

func ada() *models.User {
	return &models.User{ID: 1, Email: address, EmailVerified: true, FirstName: "Ada Augusta"}
}

type fixture struct {
	*Service
	t       *testing.T
	smtp    *smtptest.Server
	logFile string
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newFixture(t *testing.T, dialect database.Dialect, options ...smtptest.Option) *fixture {
	t.Helper()
	f := &fixture{t: t, smtp: smtptest.Start(t, options...), logFile: filepath.Join(t.TempDir(), "log")}
	db, cfg := dbtest.Open(t, dialect, time.Now)
	cfg.SMTP = config.SMTP{Host: f.smtp.Host, Port: f.smtp.Port, TLS: "none"}
	cfg.PlatformColor = "#123456"
	cfg, err := cfg.Resolve()
	check(t, err)
	sender, err := mailer.NewSMTP(cfg)
	check(t, err)
	catalog, err := locale.Load("testdata", "en")
	check(t, err)
	log, err := os.Create(f.logFile)
	check(t, err)
	t.Cleanup(func() { check(t, log.Close()) })
	logger := slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug}))

	queue := jobs.New(db, logger)
	f.Service, err = New(Deps{
		Config: cfg, DB: db, Queue: queue, Keys: secret.NewKeyring(strings.Repeat("k", 32)),
		Catalog: catalog, Sender: sender, Audit: audit.New(db), Logger: logger,
	})
	check(t, err)
	check(t, queue.Open())
	check(t, queue.Start(t.Context()))
	t.Cleanup(func() { check(t, queue.Stop(context.Background())) })
	return f
}

func (f *fixture) send(ctx context.Context, user *models.User, mail Mail) {
	f.t.Helper()
	check(f.t, f.deps.DB.Tx(ctx, func(tx *database.Tx) error { return f.Send(tx, user, mail) }))
}

func (f *fixture) deliver(ctx context.Context, user *models.User, mail Mail) smtptest.Message {
	f.t.Helper()
	f.send(ctx, user, mail)
	return f.smtp.Next(f.t, address)
}

func (f *fixture) column(query string) (values []string) {
	f.t.Helper()
	check(f.t, f.deps.DB.Read(f.t.Context()).Raw(query).Scan(&values).Error)
	return values
}

// await waits for the one job to meet an SQL condition.
func (f *fixture) await(condition string) {
	f.t.Helper()
	for deadline := time.Now().Add(time.Minute); len(f.column("SELECT kind FROM river_job WHERE "+condition)) == 0; {
		if time.Now().After(deadline) {
			f.t.Fatalf("no job has %s", condition)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// traces is everything that was logged, audited or left in the queue.
func (f *fixture) traces() string {
	f.t.Helper()
	log, err := os.ReadFile(f.logFile)
	check(f.t, err)
	query := "SELECT CAST(j AS TEXT) FROM river_job j"
	if f.deps.DB.Dialect == database.SQLite {
		query = "SELECT json(args) || json(metadata) || coalesce(json(errors), '') FROM river_job"
	}
	return string(log) + strings.Join(f.column(query+" UNION ALL SELECT data FROM audit_events"), "\n")
}
