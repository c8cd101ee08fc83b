package dbtest

import (
	"os"
	"path/filepath"
	"testing"
)

// NewStandby returns a server with no data, which [Cluster.Follow] gives it.
func NewStandby(t testing.TB) *Cluster {
	t.Helper()
	cluster, err := reserveCluster()
	check(t, err)
	t.Cleanup(cluster.destroy)
	return cluster
}

// Follow replaces the data of a stopped server with a copy of the primary's.
// Once started, it is a standby.
func (c *Cluster) Follow(primary *Cluster) error {
	if err := os.RemoveAll(filepath.Join(c.Dir, "data")); err != nil {
		return err
	}
	return c.Run("pg_basebackup", "-d", primary.URL(), "-D", "data", "--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--no-manifest")
}

// Promote makes a standby the primary, and waits until it takes writes.
func (c *Cluster) Promote() error { return c.Run("pg_ctl", "promote", "-w", "-D", "data") }
