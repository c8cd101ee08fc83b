package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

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

// With one backend, work that needs a second while it holds the first never ends.
func TestBurstNeedsOneBackend(t *testing.T) {
	t.Parallel()
	direct := testkit.Start(t, database.Postgres)
	direct.Stop()
	pooler := proctest.PgBouncer(t, direct.Config.DatabaseURL, 2)
	apps := []*testkit.App{direct.Replica("DATABASE_URL=" + pooler), direct.Replica("DATABASE_URL=" + pooler)}
	for _, app := range apps {
		defer app.Stop() // while the pooler still runs
	}
	other, err := pgx.Connect(t.Context(), pooler) // takes the backend that only a start needs
	testkit.Must(t, err)
	defer other.Close(t.Context())
	_, err = other.Begin(t.Context())
	testkit.Must(t, err)

	const each = 4
	user := direct.NewUser("ada")
	direct.Clock.Advance(time.Minute) // the logins must reload the signing keys
	logins := testkit.Parallel(each, func(i int) *testkit.Response { return apps[i%2].Post("/login", user.Credentials()) })
	var sessions []*testkit.Session
	for i, login := range logins {
		sessions = append(sessions, apps[i%2].SessionOf(login))
	}
	direct.Clock.Advance(time.Minute)
	statuses := testkit.Statuses(testkit.Parallel(20*each, func(i int) *testkit.Response {
		app, session, name := apps[i%2], sessions[i%each], fmt.Sprint("grace", i)
		switch {
		case i < each:
			return app.Post("/signup", testkit.JSON{"username": name, "email": name + "@example.com", "password": testkit.Password})
		case i < 2*each:
			return app.Post("/login", user.Credentials())
		case i < 11*each:
			return app.Refresh(session.Refresh)
		}
		return session.Get("/me")
	}))
	if statuses[201] != each || statuses[200] != 19*each {
		t.Fatalf("the burst was answered %v", statuses)
	}
	for i := range each {
		direct.Mail.Next(t, fmt.Sprint("grace", i, "@example.com"))
	}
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
