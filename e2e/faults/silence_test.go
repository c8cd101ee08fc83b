package faults

import (
	"sync"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
)

// network puts a relay in front of each server of a pair.
type network struct {
	*pair
	relays map[*dbtest.Cluster]*relay
}

func onASilentNetwork(t *testing.T, template *dbtest.Cluster) {
	p := newPair(t, template)
	n := network{p, map[*dbtest.Cluster]*relay{p.primary: newRelay(t, p.primary.Port), p.standby: newRelay(t, p.standby.Port)}}
	n.synchronize()
	// After the failover, each new connection must get past the silent host.
	url := primaryAmong(n.relays[n.primary].port, n.relays[n.standby].port)
	endure(newFleet(t, 1, url), n.partition, n.freezeAndFailOver, hurryRescue)
}

func (n network) partition(f *fleet) {
	outage(f, "partition", func() {
		n.relays[n.primary].silence()
		n.relays[n.standby].silence()
	}, func() {
		n.relays[n.primary].resume()
		n.relays[n.standby].resume()
	})
}

// freezeAndFailOver leaves the old primary silent, until a later partition heals.
func (n network) freezeAndFailOver(f *fleet) {
	n.synchronize()
	outage(f, "silent failover", n.relays[n.primary].silence, func() {
		n.stopPrimary()
		n.promote()
	})
}

// onASlowDatabase keeps every connection waiting for longer than a silent server
// is given: in a query, for a pooler's only backend, and for the pool.
func onASlowDatabase(t *testing.T, template *dbtest.Cluster) {
	server := startCopy(t, template)
	var queries sync.WaitGroup
	defer queries.Wait()
	for _, url := range []string{server.URL(), proctest.PgBouncer(t, server.URL(), 1)} {
		db, err := database.Open(t.Context(), config.Config{DatabaseURL: url, DatabasePoolSize: 2}, time.Now)
		testkit.Must(t, err)
		t.Cleanup(func() { _ = db.Close() })
		for range 3 {
			queries.Go(func() {
				if err := db.Read(t.Context()).Exec("SELECT pg_sleep(4)").Error; err != nil {
					t.Errorf("%s: %v", url, err)
				}
			})
		}
	}
}
