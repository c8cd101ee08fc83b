package faults

import (
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

const serverOptions = "-c fsync=on -c synchronous_commit=on -c wal_retrieve_retry_interval=100ms"

// pair is a PostgreSQL primary and a server that can stand by for it.
type pair struct {
	t                *testing.T
	primary, standby *dbtest.Cluster
}

func newPair(t *testing.T) *pair {
	p := &pair{t: t, primary: dbtest.NewCluster(t), standby: dbtest.NewStandby(t)}
	testkit.Must(t, p.primary.Start(serverOptions))
	return p
}

// url names the standby first, so that only target_session_attrs finds the primary.
func (p *pair) url() string {
	return fmt.Sprintf("postgres://postgres@127.0.0.1:%d,127.0.0.1:%d/postgres?sslmode=disable&target_session_attrs=read-write", p.standby.Port, p.primary.Port)
}

// replicate starts an asynchronous standby.
func (p *pair) replicate() {
	testkit.Must(p.t, p.standby.Follow(p.primary))
	testkit.Must(p.t, p.standby.Start(serverOptions))
	p.awaitStandby("async")
}

// synchronize starts a standby that every commit waits for.
func (p *pair) synchronize() {
	p.replicate()
	p.execute("ALTER SYSTEM SET synchronous_standby_names = '*'")
	p.execute("SELECT pg_reload_conf()")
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
	p.primary, p.standby = p.standby, p.primary
}

func (p *pair) crash(f *fleet) {
	outage(f, p.stopPrimary, func() { testkit.Must(p.t, p.primary.Start(serverOptions)) })
	p.awaitStandby("sync")
}

// failOver ends with the old primary rebuilt as the standby of the new.
func (p *pair) failOver(f *fleet) {
	outage(f, p.stopPrimary, p.promote)
	p.synchronize()
}
