package e2e

import (
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
	"github.com/latchkey-auth/latchkey/internal/testkit/smtptest"
)

func TestReplicasStartAtOnce(t *testing.T) {
	t.Parallel()
	testReplicas(t, dbtest.Empty(t, database.Postgres).DatabaseURL)
}

// With no more backends than replicas, one that waits must not hold a backend.
func TestReplicasBehindPgBouncer(t *testing.T) {
	t.Parallel()
	testReplicas(t, proctest.PgBouncer(t, dbtest.Empty(t, database.Postgres).DatabaseURL, 2))
}

func testReplicas(t *testing.T, databaseURL string) {
	mail := smtptest.Start(t)
	one, other := mailingSite(t, mail).With("DATABASE_URL="+databaseURL), mailingSite(t, mail).With("DATABASE_URL="+databaseURL)
	servers := []*proctest.Process{one.Launch(), other.Launch()}
	for _, server := range servers {
		server.Ready()
	}
	clients := []*testkit.Client{one.Client(), other.Client()}

	clients[0].Post("/signup", ada).Want(201)
	tokens := finishSignup(clients[1], mail.Next(t, email).Code())
	wantAccess(clients[0], tokens)
	tokens = refresh(clients[0], tokens)
	access := tokens.Text("access_token")
	for _, response := range testkit.Parallel(20, func(i int) *testkit.Response { return clients[i%2].WithToken(access).Get("/me") }) {
		response.Want(200)
	}
	clients[1].WithToken(access).Post("/logout", nil).Want(200)
	clients[0].WithToken(access).Get("/me").Want(401)

	for _, server := range servers {
		wantCleanExit(t, server.Terminate())
	}
	if count := len(mail.All(email)); count != 1 {
		t.Errorf("%d mails were sent, want 1", count)
	}
}

func TestProcessesMigrateAtOnce(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		site := proctest.New(t, "DATABASE_URL="+dbtest.Empty(t, dialect).DatabaseURL)
		for _, process := range []*proctest.Process{site.Launch("migrate"), site.Launch("migrate"), site.Launch("migrate")} {
			if code := process.Wait(); code != 0 || !strings.Contains(process.Output(), string(dialect)+" database is at schema version") {
				t.Errorf("exit code %d, want 0 and the version", code)
			}
		}
	})
}
