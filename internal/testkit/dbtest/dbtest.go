// Package dbtest gives each test an empty database of each kind.
package dbtest

import (
	"context"
	"crypto/rand"
	"database/sql"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/database"
)

// shared is what the tests of one package have in common.
var shared struct {
	dir      string
	cleanups []func()
}

// Main runs a package's tests and then removes what they shared. A package that
// uses a database calls it from TestMain.
func Main(m *testing.M) {
	dir, err := os.MkdirTemp("", "latchkey-test-")
	if err != nil {
		panic(err)
	}
	shared.dir = dir
	code := m.Run()
	for _, cleanup := range shared.cleanups {
		cleanup()
	}
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

// Each runs test once per database, in parallel.
func Each(t *testing.T, test func(*testing.T, database.Dialect)) {
	t.Helper()
	for _, dialect := range []database.Dialect{database.SQLite, database.Postgres} {
		t.Run(string(dialect), func(t *testing.T) {
			t.Parallel()
			test(t, dialect)
		})
	}
}

// Empty returns default settings that point to a new database with no tables.
func Empty(t testing.TB, dialect database.Dialect) config.Config {
	t.Helper()
	cfg := config.Default()
	cfg.DataDir = t.TempDir()
	if dialect == database.Postgres {
		cfg.DatabaseURL = newSchema(t)
	}
	return cfg
}

// Open returns a new, migrated database and the settings that point to it.
func Open(t testing.TB, dialect database.Dialect, clock func() time.Time) (*database.DB, config.Config) {
	t.Helper()
	cfg := Empty(t, dialect)
	if dialect == database.SQLite {
		template, err := migratedSQLite()
		check(t, err)
		check(t, os.WriteFile(filepath.Join(cfg.DataDir, database.SQLiteFile), template, 0o600))
	}
	db, err := database.Open(t.Context(), cfg, clock)
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	if dialect == database.Postgres {
		_, err = db.Migrate(t.Context())
		check(t, err)
	}
	return db, cfg
}

// migratedSQLite is made once, because migrating is slow under the race detector.
var migratedSQLite = sync.OnceValues(func() ([]byte, error) {
	cfg := config.Default()
	cfg.DataDir = filepath.Join(SharedDir(), "sqlite")
	db, err := database.Open(context.Background(), cfg, time.Now)
	if err != nil {
		return nil, err
	}
	if _, err := db.Migrate(context.Background()); err != nil {
		return nil, err
	}
	if err := db.Close(); err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(cfg.DataDir, database.SQLiteFile))
})

// SharedDir is a directory that lasts until the package's tests have run.
func SharedDir() string {
	if shared.dir == "" {
		panic("dbtest: call dbtest.Main from this package's TestMain")
	}
	return shared.dir
}

// newSchema returns a URL whose connections see only a schema of the test's own.
func newSchema(t testing.TB) string {
	t.Helper()
	address, err := url.Parse(PostgresURL(t))
	check(t, err)
	admin, err := sql.Open("pgx", address.String())
	check(t, err)
	schema := "test_" + strings.ToLower(rand.Text())
	_, err = admin.ExecContext(t.Context(), "CREATE SCHEMA "+schema)
	check(t, err)
	t.Cleanup(func() {
		_, err := admin.ExecContext(context.Background(), fmt.Sprintf("DROP SCHEMA %s CASCADE", schema))
		check(t, err)
		check(t, admin.Close())
	})
	query := address.Query()
	query.Set("search_path", schema)
	address.RawQuery = query.Encode()
	return address.String()
}

// Unavailable skips a test for want of an outside program, except under
// CI=true, where nothing may be missing.
func Unavailable(t testing.TB, format string, args ...any) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
