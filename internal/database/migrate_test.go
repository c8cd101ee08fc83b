package database_test

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eachDatabase(t *testing.T, test func(*testing.T, *database.DB)) {
	t.Helper()
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		db, _ := dbtest.Open(t, dialect, time.Now)
		test(t, db)
	})
}

func TestReplicasMigrateAtOnce(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		cfg := dbtest.Empty(t, dialect)
		cfg.DatabasePoolSize = 2
		var replicas sync.WaitGroup
		for range 6 {
			replicas.Go(func() {
				db, err := database.Open(t.Context(), cfg, time.Now)
				if err != nil {
					t.Error(err)
					return
				}
				defer db.Close()
				version, err := db.Migrate(t.Context())
				var applied int64
				err = errors.Join(err, db.Ping(t.Context()), db.Read(t.Context()).Exec("SELECT id FROM river_job").Error,
					db.Read(t.Context()).Table("latchkey_migrations").Where("version_id = ?", version).Count(&applied).Error)
				if err != nil || version == 0 || applied != 1 {
					t.Errorf("version %d was applied %d times: %v", version, applied, err)
				}
			})
		}
		replicas.Wait()
	})
}

func TestNewerDatabaseIsRefused(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db *database.DB) {
		known, err := db.Migrate(t.Context())
		must(t, err)
		must(t, db.Write(t.Context()).Exec("INSERT INTO latchkey_migrations (version_id, is_applied) VALUES (?, true)", known+1).Error)
		_, err = db.Migrate(t.Context())
		want := fmt.Sprintf("version %d and this binary knows %d; upgrade Latchkey", known+1, known)
		if !errors.Is(err, database.ErrNewerSchema) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	})
}
