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

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
)

// patience covers the rescue of a mail whose sender died, and a second fault
// that meets the rescue.
const patience = 2 * time.Minute

func TestMain(m *testing.M) { testkit.Main(m) }

// The scenarios mostly wait, and t.Parallel would run only one per core.
func TestFaults(t *testing.T) {
	if testing.Short() {
		t.Skip("starts many servers")
	}
	var group sync.WaitGroup
	group.Go(func() { t.Run("sqlite", onSQLite) })
	group.Go(func() { t.Run("postgres", onPostgres) })
	group.Wait()
}

func onSQLite(t *testing.T) {
	endure(newFleet(t, 1, ""), killReplicas, killReplicas, killReplicas, hurryRescue, stopMail, rotateKeys)
}

func onPostgres(t *testing.T) {
	template := dbtest.NewCluster(t)
	var group sync.WaitGroup
	for name, scenario := range map[string]func(*testing.T, *dbtest.Cluster){
		"down": withAStandby, "silent": onASilentNetwork, "slow": onASlowDatabase,
		"pgbouncer": behindPgBouncer, "asynchronous": onAnAsynchronousStandby,
	} {
		group.Go(func() { t.Run(name, func(t *testing.T) { scenario(t, template) }) })
	}
	group.Wait()
}

func withAStandby(t *testing.T, template *dbtest.Cluster) {
	pair := newPair(t, template)
	pair.synchronize()
	endure(newFleet(t, 3, pair.url()), killReplicas, pair.crash, pair.failOver, hurryRescue, stopMail, rotateKeys)
}

func behindPgBouncer(t *testing.T, template *dbtest.Cluster) {
	pooler := proctest.PgBouncer(t, startCopy(t, template).URL(), 2)
	endure(newFleet(t, 3, pooler), killReplicas, hurryRescue, stopMail, rotateKeys)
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
	defer f.load.abort()
	f.startLoad()
	var checked []*client
	for range rounds {
		for _, fault := range faults {
			fault(f)
			f.awaitMore(rotated, readProfile)
		}
		checked = append(checked, check(f)...) // now, while the spent TOTP codes are still in date
	}
	f.load.finish()
	checkMail(append(checked, check(f)...), patience)

	for _, wanted := range []event{
		signedUp, spentMailed, loggedIn, spentTOTP, spentRecovery, rotated, repeatedRefresh, readProfile, loggedOut,
		checkedLive, checkedEnded, replayedMailed, replayedTOTP, replayedRecovery,
	} {
		if f.ledger.count(wanted) == 0 {
			f.t.Errorf("the run had no %s", wanted)
		}
	}
}
