package dbtest

import (
	"context"
	"crypto/rand"
	"database/sql"
	"net/url"
	"strings"
	"sync"
	"testing"
)

// schema is a PostgreSQL schema that one test has to itself.
type schema struct {
	name string
	// shape is what shapeSQL gave when it had been migrated.
	shape string
}

// Any DDL writes a row of these catalogues, and so changes its xmin.
const shapeSQL = `SELECT string_agg(version, ' ' ORDER BY version) FROM (
	SELECT oid || ':' || xmin FROM pg_class WHERE relnamespace = $1::text::regnamespace
	UNION ALL SELECT oid || ':' || xmin FROM pg_constraint WHERE connamespace = $1::text::regnamespace
	UNION ALL SELECT attrelid || ':' || a.xmin FROM pg_class c JOIN pg_attribute a ON attrelid = c.oid WHERE relnamespace = $1::text::regnamespace
) AS versions (version)`

// wipeSQL gives the statements that leave a schema as its migrations did. TRUNCATE
// would write new files, which is most of what migrating costs.
const wipeSQL = `SELECT string_agg(CASE relkind WHEN 'r' THEN format('DELETE FROM %s', oid::regclass)
	ELSE format('SELECT setval(%s, 1, false)', oid) END, ';')
FROM pg_class WHERE relnamespace = $1::text::regnamespace AND relkind IN ('r', 'S') AND relname NOT LIKE '%migration%'`

// spare holds the migrated schemas that earlier tests have handed back.
var spare = make(chan schema, 64)

var admin struct {
	once sync.Once
	db   *sql.DB
	err  error
}

func adminDB(t testing.TB) *sql.DB {
	t.Helper()
	address := PostgresURL(t)
	admin.once.Do(func() { admin.db, admin.err = sql.Open("pgx", address) })
	check(t, admin.err)
	return admin.db
}

// emptySchema returns the URL of a schema with no tables.
func emptySchema(t testing.TB) string {
	t.Helper()
	s := createSchema(t)
	t.Cleanup(func() { check(t, s.drop()) })
	return s.url(t)
}

// migratedSchema returns the URL of a schema with empty tables. It is lent to
// one test after another, unless a test alters it.
func migratedSchema(t testing.TB, migrate func(url string)) string {
	t.Helper()
	var s schema
	select {
	case s = <-spare:
	default:
		s = createSchema(t)
		migrate(s.url(t))
		s.shape = s.ask(t, shapeSQL)
	}
	t.Cleanup(func() {
		if !t.Failed() && s.ask(t, shapeSQL) == s.shape {
			_, err := admin.db.ExecContext(context.Background(), s.ask(t, wipeSQL))
			check(t, err)
			select {
			case spare <- s:
				return
			default:
			}
		}
		check(t, s.drop())
	})
	return s.url(t)
}

func createSchema(t testing.TB) schema {
	t.Helper()
	s := schema{name: "test_" + strings.ToLower(rand.Text())}
	_, err := adminDB(t).ExecContext(t.Context(), "CREATE SCHEMA "+s.name)
	check(t, err)
	return s
}

// url makes connections that see this schema only.
func (s schema) url(t testing.TB) string {
	t.Helper()
	address, err := url.Parse(PostgresURL(t))
	check(t, err)
	query := address.Query()
	query.Set("search_path", s.name)
	address.RawQuery = query.Encode()
	return address.String()
}

func (s schema) ask(t testing.TB, query string) (answer string) {
	t.Helper()
	check(t, admin.db.QueryRowContext(context.Background(), query, s.name).Scan(&answer))
	return answer
}

func (s schema) drop() error {
	_, err := admin.db.ExecContext(context.Background(), "DROP SCHEMA "+s.name+" CASCADE")
	return err
}

// dropSpareSchemas leaves TEST_DATABASE_URL as the tests found it.
func dropSpareSchemas() {
	for len(spare) > 0 {
		_ = (<-spare).drop()
	}
}
