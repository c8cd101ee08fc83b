package sqllogin_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

var unlimited = []string{"LOGIN_MAX_FAILURES_PER_ACCOUNT=0", "LOGIN_MAX_FAILURES_PER_IP=0", "LOGIN_MAX_FAILURES_PER_DEVICE=0"}

// serveOne serves a routine named f at /f.
func serveOne(t *testing.T, definition string, settings ...string) *testkit.App {
	t.Helper()
	return newTeam(t, definition+`; COMMENT ON ROUTINE f IS E'login\nHTTP POST /f'`).serve(database.SQLite, append(settings, unlimited...)...)
}

func TestShapesOfResult(t *testing.T) {
	t.Parallel()
	cases := []struct {
		kind, definition string
		status           int
	}{
		{"FUNCTION", "(OUT id int, OUT name text) LANGUAGE sql AS 'SELECT 7, ''ada'''", 200},
		{"FUNCTION", "() RETURNS TABLE (id int) LANGUAGE sql AS 'VALUES (7), (8)'", 200},
		{"FUNCTION", "() RETURNS person LANGUAGE sql AS 'SELECT 7, ''ada'''", 200},
		{"FUNCTION", "() RETURNS SETOF person LANGUAGE sql AS 'SELECT 7, ''ada'''", 200},
		{"PROCEDURE", "(OUT id int, OUT status bool, OUT tags text[]) LANGUAGE sql AS 'SELECT 7, true, ARRAY[''a,b'']'", 200},
		{"PROCEDURE", "(INOUT id int, INOUT status bool DEFAULT false) LANGUAGE plpgsql AS 'BEGIN END'", 401},
		{"PROCEDURE", "() LANGUAGE sql AS 'SELECT 7'", 401},
		{"FUNCTION", "() RETURNS person LANGUAGE sql AS 'SELECT 7, ''ada'' WHERE false'", 401},
		{"FUNCTION", "() RETURNS void LANGUAGE sql AS ''", 401},
		{"FUNCTION", "() RETURNS int LANGUAGE sql AS 'SELECT 7'", 401},
		{"FUNCTION", "() RETURNS record LANGUAGE sql AS 'SELECT 7 AS id'", 401},
		{"FUNCTION", "(OUT id int, OUT status bool) LANGUAGE sql AS 'SELECT 7, NULL::bool'", 401},
		{"FUNCTION", "(OUT id int, OUT status text) LANGUAGE sql AS 'SELECT 7, ''200'''", 500},
		{"FUNCTION", "(OUT id int, OUT scheme text) LANGUAGE sql AS 'SELECT 7, ''Basic'''", 500},
		{"FUNCTION", "(OUT name text, OUT status bool) LANGUAGE sql AS 'SELECT ''ada'', true'", 500},
	}
	script := "CREATE TYPE person AS (id int, name text);"
	for i, c := range cases {
		script += fmt.Sprintf(`CREATE %s "F ""%d" %s; COMMENT ON ROUTINE "F ""%[2]d" IS E'@login\npath /f%[2]d';`, c.kind, i, c.definition)
	}
	app := newTeam(t, script).serve(database.SQLite, unlimited...)
	for i, c := range cases {
		response := app.Post(fmt.Sprint("/f", i), JSON{"id": 9, "status": true}).Want(c.status)
		if c.status == 200 {
			response.WantField("user.id", 7)
		} else {
			wantNoTokens(t, response)
		}
	}
}

func TestStatusSchemeAndBody(t *testing.T) {
	t.Parallel()
	app := serveOne(t, `CREATE FUNCTION f(login text DEFAULT '', code int DEFAULT 200, how text DEFAULT NULL, say text DEFAULT NULL,
		OUT id int, OUT verdict int, OUT "Scheme" text, OUT body text) LANGUAGE sql AS 'SELECT 7, code, how, say'`, "SQL_LOGIN_STATUS_COLUMN=verdict")
	for code, status := range map[int]int{201: 201, 302: 302, 403: 403, 599: 599, 100: 500, 0: 500, -1: 500, 600: 500} {
		wantNoTokens(t, app.Post("/f", JSON{"login": "ada", "code": code}).Want(status))
	}
	wantText(t, app.Post("/f", JSON{"login": "ada", "code": 403, "say": "<p>No"}).Want(403), "<p>No")

	bearer := app.Post("/f", JSON{"login": "ada", "how": "Bearer", "say": "Hello"}).WantField("user", JSON{"id": 7, "username": nil})
	if app.SessionOf(bearer); len(bearer.Cookies) > 0 {
		t.Errorf("Bearer set the cookies %v", bearer.Cookies)
	}
	browser := app.WithCookies()
	wantText(t, browser.Post("/f", JSON{"login": "ada", "how": "Cookies", "say": "Hello"}).Want(200), "Hello")
	browser.Get("/me").Want(200)
	browser.Post("/f", JSON{"login": "ada", "how": "cookies"}).Want(200).WantField("access_token", nil)
}

func TestParameters(t *testing.T) {
	t.Parallel()
	app := serveOne(t, `CREATE FUNCTION f(_password text, _email varchar DEFAULT NULL, _user_name char(5) DEFAULT NULL,
			_tenant_id bigint DEFAULT 1, _extra jsonb DEFAULT NULL, _tags text[] DEFAULT '{}')
		RETURNS TABLE (id text, tenant text, extra jsonb, tags text[]) LANGUAGE sql
		AS 'SELECT coalesce(_email, _user_name), _tenant_id::text, _extra, _tags'`)
	for _, name := range []string{"_user_name", "user_name", "userName"} {
		app.Post("/f", JSON{name: "ada", "password": "x"}).Want(200).WantField("user.id", "ada").WantField("user.tenant", "1")
	}
	awkward := `O'Hara"); \ {$1}`
	app.Post("/f", JSON{"email": awkward, "password": "x", "tenantId": 1<<53 + 1, "extra": JSON{"a": 1}, "tags": []any{awkward, nil}}).Want(200).
		WantField("user", JSON{"id": awkward, "username": nil, "tenant": "9007199254740993", "extra": JSON{"a": 1}, "tags": []any{awkward, nil}})
	app.Post("/f", url.Values{"email": {"a"}, "password": {"x"}, "tags": {"b", "c"}}).Want(200).WantField("user.tags", []string{"b", "c"})

	for field, values := range map[string][]any{
		"password": {nil, "", 7, "a\x00", strings.Repeat("x", 4097)},
		"email":    {nil, JSON{}, strings.Repeat("x", 321)},
		"userName": {"second"},
		"tenantId": {"seven", 1.5, []int{1}},
		"extra":    {JSON{"a": "\x00"}},
		"tags":     {[]string{"\x00"}, 7},
	} {
		for _, value := range values {
			body := JSON{"email": "a", "password": "x"}
			body[field] = value
			app.Post("/f", body).WantCode(400, "invalid_request").Text("fields." + field)
		}
	}
	app.Post("/f", "[]").WantCode(400, "invalid_request")
	app.Post("/f", "null").WantCode(400, "invalid_request")
}

func TestExceptionsQuoteNothing(t *testing.T) {
	t.Parallel()
	app := serveOne(t, `CREATE FUNCTION f(login text, pass text, OUT id int) LANGUAGE plpgsql AS $$ BEGIN
		CASE login WHEN 'raise' THEN RAISE 'bad %', pass USING ERRCODE = '57014';
			WHEN 'cast' THEN id := pass::int;
			WHEN 'broken' THEN EXECUTE format('SELECT FROM %I', pass);
			ELSE PERFORM pg_sleep(30);
		END CASE; END $$`)
	for login, status := range map[string]int{"raise": 401, "cast": 401, "broken": 500} {
		response := app.Post("/f", JSON{"login": login, "pass": testkit.Password}).Want(status)
		if seen := string(response.Body) + app.Log(); strings.Contains(seen, testkit.Password) {
			t.Errorf("the password is in %s", seen)
		}
	}
	if !strings.Contains(app.Log(), "sqlstate=42P01") {
		t.Errorf("the log lacks the SQLSTATE: %s", app.Log())
	}
	hasty := app.Replica("SQL_LOGIN_TIMEOUT=100ms")
	hasty.Post("/f", JSON{"login": "slow", "pass": "x"}).WantCode(503, "service_unavailable")
}

func TestDatabaseAway(t *testing.T) {
	t.Parallel()
	cluster := dbtest.NewCluster(t)
	testkit.Must(t, cluster.Start("-c fsync=off"))
	testkit.Must(t, cluster.Run("psql", cluster.URL(), "-c", `REVOKE CREATE ON SCHEMA public FROM PUBLIC;
		CREATE FUNCTION login(OUT id int) LANGUAGE sql AS 'SELECT 7'; COMMENT ON FUNCTION login IS 'login'`))
	app := testkit.Start(t, database.SQLite, "SQL_LOGIN_DATABASE_URL="+cluster.URL())
	app.SessionOf(app.Post("/api/login", nil))
	testkit.Must(t, cluster.Crash())
	for range 2 {
		app.Post("/api/login", nil).WantCode(503, "service_unavailable")
	}
	testkit.Must(t, cluster.Start("-c fsync=off"))
	app.SessionOf(app.Post("/api/login", nil))
}
