package sqllogin_test

import (
	"database/sql"
	"strings"
	"sync"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

type JSON = testkit.JSON

func TestMain(m *testing.M) { testkit.Main(m) }

// people has two users whose password is testkit.Password.
const people = `
CREATE TABLE people (id int PRIMARY KEY, name text, email text, roles text[], hash text, failures int NOT NULL DEFAULT 0);
INSERT INTO people VALUES
    (41, 'ada', 'ada@example.com', '{admin,editor}', crypt('` + testkit.Password + `', gen_salt('bf', 4))),
    (42, 'grace', 'grace@example.com', '{}', crypt('` + testkit.Password + `', gen_salt('bf', 4)));

CREATE TABLE calls (kind text, scheme text, id text, name text);
CREATE PROCEDURE failed(_scheme text, _id text, _name text) LANGUAGE sql AS $$
    UPDATE people SET failures = failures + 1 WHERE id = _id::int;
    INSERT INTO calls VALUES ('failed', _scheme, _id, _name);
$$;`

// peopleFunctions are the two usual kinds: one checks the password, the other
// returns the hash. They find each test's tables by its search path, and have one
// schema, so that the servers' OpenAPI documents are equal and parsed once.
const peopleFunctions = `
CREATE SCHEMA IF NOT EXISTS people_login;
CREATE OR REPLACE FUNCTION people_login.by_crypt(_user_name text, _password text, _note text DEFAULT 'none')
RETURNS TABLE (name_identifier int, name text, email text, roles text[], note text, sub text) LANGUAGE sql AS $$
    SELECT id, name, email, roles, _note, 'forged' FROM people WHERE name = _user_name AND hash = crypt(_password, hash)
$$;
COMMENT ON FUNCTION people_login.by_crypt IS E'HTTP POST /crypt\n@login';

CREATE OR REPLACE FUNCTION people_login.by_hash(_username text, _password text)
RETURNS TABLE (status int, body text, id int, name text, hash text) LANGUAGE sql AS $$
    SELECT CASE WHEN failures < 3 THEN 200 ELSE 423 END, CASE WHEN failures >= 3 THEN '<b>Locked</b>' END, id, name, hash
    FROM people WHERE name = _username
$$;
COMMENT ON FUNCTION people_login.by_hash IS E'HTTP POST /hash\r\nsignin';`

const (
	onFailure = "SQL_LOGIN_FAILURE_COMMAND=CALL failed($1, $2, $3)"
	onSuccess = "SQL_LOGIN_SUCCESS_COMMAND=INSERT INTO calls (kind, id) VALUES ('succeeded', $2)"
)

var installPgcrypto, installPeopleFunctions sync.Once

// A team's schema is its whole search path, and pgcrypto lives in another.
var qualifyPgcrypto = strings.NewReplacer("crypt('", "public.crypt('", "= crypt(", "= public.crypt(", "gen_salt(", "public.gen_salt(")

// team is a schema that stands for a team's own database.
type team struct {
	t           *testing.T
	db          *sql.DB
	url, schema string
	// settings make a server find the team's functions.
	settings []string
}

func newTeam(t *testing.T, script string) *team {
	t.Helper()
	url := dbtest.Empty(t, database.Postgres).DatabaseURL
	db, err := sql.Open("pgx", url)
	testkit.Must(t, err)
	t.Cleanup(func() { testkit.Must(t, db.Close()) })
	tm := &team{t: t, db: db, url: url, settings: []string{"SQL_LOGIN_DATABASE_URL=" + url}}
	installPgcrypto.Do(func() { tm.exec("CREATE EXTENSION IF NOT EXISTS pgcrypto SCHEMA public") })
	tm.schema = tm.text("SELECT current_schema()")
	tm.exec(script)
	return tm
}

func newPeople(t *testing.T) *team {
	t.Helper()
	tm := newTeam(t, people)
	installPeopleFunctions.Do(func() { tm.exec(peopleFunctions) })
	tm.settings = append(tm.settings, "SQL_LOGIN_SCHEMAS=people_login")
	return tm
}

func (tm *team) exec(script string) {
	tm.t.Helper()
	_, err := tm.db.ExecContext(tm.t.Context(), qualifyPgcrypto.Replace(script))
	testkit.Must(tm.t, err)
}

func (tm *team) text(query string) string {
	tm.t.Helper()
	var text sql.NullString
	testkit.Must(tm.t, tm.db.QueryRowContext(tm.t.Context(), query).Scan(&text))
	return text.String
}

func (tm *team) wantCalls(want string) {
	tm.t.Helper()
	if got := tm.text("SELECT string_agg(concat_ws(' ', kind, scheme, id, name), ', ') FROM calls"); got != want {
		tm.t.Fatalf("the commands recorded %q, want %q", got, want)
	}
}

func (tm *team) serve(dialect database.Dialect, settings ...string) *testkit.App {
	tm.t.Helper()
	return testkit.Start(tm.t, dialect, append(settings, tm.settings...)...)
}

// onBoth runs test over the people, with Latchkey's own storage on each database.
func onBoth(t *testing.T, test func(*testing.T, *testkit.App, *team), settings ...string) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		tm := newPeople(t)
		test(t, tm.serve(dialect, settings...), tm)
	})
}

// as is a body for both of the people's functions.
func as(name, password string, more ...any) JSON {
	body := JSON{"userName": name, "username": name, "password": password}
	for i := 0; i < len(more); i += 2 {
		body[more[i].(string)] = more[i+1]
	}
	return body
}

func wantNoTokens(t *testing.T, response *testkit.Response) {
	t.Helper()
	if len(response.Cookies) > 0 || response.Field("access_token") != nil {
		t.Fatalf("got tokens: %v %s", response.Cookies, response.Body)
	}
}

func wantText(t *testing.T, response *testkit.Response, want string) {
	t.Helper()
	header := response.Header
	if string(response.Body) != want || header.Get("Content-Type") != "text/plain; charset=utf-8" || header.Get("X-Content-Type-Options") != "nosniff" {
		t.Fatalf("got %v %s, want the plain text %s", header, response.Body, want)
	}
}
