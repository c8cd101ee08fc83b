// Package faults breaks replicas, the database and the mail server under load,
// and then holds the installation to everything that it acknowledged.
package faults

import (
	"cmp"
	"os"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
)

// patience covers the rescue of a mail whose sender died, and a second fault
// that meets the rescue.
const patience = 2 * time.Minute

func TestMain(m *testing.M) { testkit.Main(m) }

func TestFaults(t *testing.T) {
	if testing.Short() {
		t.Skip("waits up to a minute for mail to be rescued")
	}
	// The scenarios mostly wait, and t.Parallel would run only one per core.
	var group sync.WaitGroup
	for name, scenario := range map[string]func(*testing.T){
		"postgres": onPostgres, "sqlite": onSQLite, "pgbouncer": behindPgBouncer, "asynchronous": onAnAsynchronousStandby,
	} {
		group.Go(func() { t.Run(name, scenario) })
	}
	group.Wait()
}

func onPostgres(t *testing.T) {
	pair := newPair(t)
	pair.synchronize()
	endure(newFleet(t, 3, pair.url()), killReplicas, pair.crash, pair.failOver, stopMail, rotateKeys)
}

func onSQLite(t *testing.T) {
	endure(newFleet(t, 1, ""), killReplicas, killReplicas, killReplicas, stopMail, rotateKeys)
}

func behindPgBouncer(t *testing.T) {
	pooler := proctest.PgBouncer(t, dbtest.Empty(t, database.Postgres).DatabaseURL, 4)
	endure(newFleet(t, 3, pooler), killReplicas, stopMail, rotateKeys)
}

// endure runs the faults under load, FAULT_ROUNDS times over.
func endure(f *fleet, faults ...func(*fleet)) {
	rounds, err := strconv.Atoi(cmp.Or(os.Getenv("FAULT_ROUNDS"), "1"))
	if err != nil || rounds < 1 {
		f.t.Fatal("FAULT_ROUNDS must be a positive number")
	}
	// Runs before the replicas are stopped, also when a fault gives up.
	defer func() {
		f.t.Log(f.ledger.summary())
		for _, found := range f.ledger.violations() {
			f.t.Errorf("%s: %s", found.broken, found.detail)
		}
	}()
	load := startLoad(f)
	defer load.abort()
	f.awaitMore(spentTOTP, spentRecovery) // so that the first fault has something to lose
	for range rounds {
		for _, fault := range faults {
			fault(f)
			f.awaitMore(signedUp, rotated, readProfile)
		}
		check(f, patience) // now, while the spent TOTP codes are still in date
	}
	load.finish()
	check(f, patience)

	for _, wanted := range []event{
		signedUp, spentMailed, loggedIn, spentTOTP, spentRecovery, rotated, repeatedRefresh, readProfile, loggedOut,
		checkedLive, checkedEnded, replayedMailed, replayedTOTP, replayedRecovery,
	} {
		if f.ledger.count(wanted) == 0 {
			f.t.Errorf("the run had no %s", wanted)
		}
	}
}
