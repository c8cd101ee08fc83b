package faults

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

// Only processes are killed, so what was written survives without an fsync.
const serverOptions = "-c fsync=off -c synchronous_commit=on -c wal_retrieve_retry_interval=100ms"

// startCopy starts a server on a copy of the template's data, which spares an initdb.
func startCopy(t *testing.T, template *dbtest.Cluster) *dbtest.Cluster {
	server := dbtest.NewStandby(t)
	if output, err := exec.CommandContext(t.Context(), "cp", "-a", filepath.Join(template.Dir, "data"), server.Dir).CombinedOutput(); err != nil {
		t.Fatalf("cp: %v: %s", err, output)
	}
	testkit.Must(t, server.Start(serverOptions))
	return server
}

// pair is a PostgreSQL primary and a server that can stand by for it.
type pair struct {
	t                *testing.T
	primary, standby *dbtest.Cluster
	synchronous      bool
}

func newPair(t *testing.T, template *dbtest.Cluster) *pair {
	return &pair{t: t, primary: startCopy(t, template), standby: dbtest.NewStandby(t)}
}

// url names the standby first, so that only target_session_attrs finds the primary.
func (p *pair) url() string { return primaryAmong(p.standby.Port, p.primary.Port) }

func primaryAmong(firstPort, secondPort int) string {
	return fmt.Sprintf("postgres://postgres@127.0.0.1:%d,127.0.0.1:%d/postgres?sslmode=disable&target_session_attrs=read-write", firstPort, secondPort)
}

// replicate starts an asynchronous standby.
func (p *pair) replicate() {
	testkit.Must(p.t, p.standby.Follow(p.primary))
	testkit.Must(p.t, p.standby.Start(serverOptions))
	p.awaitStandby("async")
}

// synchronize starts a standby that every commit waits for. After a failover, it
// rebuilds the old primary as one.
func (p *pair) synchronize() {
	if !p.synchronous {
		p.replicate()
		p.execute("ALTER SYSTEM SET synchronous_standby_names = '*'")
		p.execute("SELECT pg_reload_conf()")
		p.synchronous = true
	}
	p.awaitStandby("sync")
}

func (p *pair) awaitStandby(state string) {
	await(p.t, "a standby in state "+state, func() bool {
		return p.execute("SELECT FROM pg_stat_replication WHERE state = 'streaming' AND sync_state = $1", state) > 0
	})
}

func (p *pair) execute(statement string, args ...any) (rows int64) {
	conn, err := pgx.Connect(p.t.Context(), p.primary.URL())
	testkit.Must(p.t, err)
	defer conn.Close(p.t.Context())
	result, err := conn.Exec(p.t.Context(), statement, args...)
	testkit.Must(p.t, err)
	return result.RowsAffected()
}

func (p *pair) stopPrimary() { testkit.Must(p.t, p.primary.Crash()) }

func (p *pair) promote() {
	testkit.Must(p.t, p.standby.Promote())
	p.primary, p.standby, p.synchronous = p.standby, p.primary, false
}

func (p *pair) crash(f *fleet) {
	outage(f, "crash", p.stopPrimary, func() { testkit.Must(p.t, p.primary.Start(serverOptions)) })
}

func (p *pair) failOver(f *fleet) {
	p.synchronize()
	outage(f, "failover", p.stopPrimary, p.promote)
}
