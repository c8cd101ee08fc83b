package sqllogin_test

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey"
	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/services/sqllogin"
)

func function(name, parameters, comment string) string {
	return fmt.Sprintf(`CREATE FUNCTION %s(%s) RETURNS TABLE (id int) LANGUAGE sql AS 'SELECT 7';
		COMMENT ON FUNCTION %[1]s IS E'%[3]s';`, name, parameters, comment)
}

func TestPathsRemarksAndSchemas(t *testing.T) {
	t.Parallel()
	other := newTeam(t, function("outside", "", `login\nHTTP POST /outside`))
	tm := newTeam(t, function("sign_in", "", `HTTP POST\n @SignIn `)+function("moved", "", `login\nHTTP POST /login`)+
		function("prose", "", `Login helper\nHTTP POST /prose`)+function("off", "", `login\n@disabled\nHTTP POST /off`)+
		function("a", "", `@login\nHTTP POST /d/login -- old app\nAuthorized staff log in here.`)+
		function("b", "", `login -- v=2\nHTTP POST /b (v=2)`)+function("c", "", `login\n@path c old app`))
	app := tm.serve(database.SQLite, "SQL_LOGIN_PATHS=moved=/Moved")
	derived := "/" + strings.ReplaceAll(tm.schema, "_", "-") + "/sign-in"
	for path, status := range map[string]int{
		"/api" + derived: 200, "/Moved": 200, "/d/login": 200, "/b": 200, "/c": 200, "/prose": 404, "/off": 404, "/outside": 404,
	} {
		app.Post(path, nil).Want(status)
	}
	both := app.Replica("SQL_LOGIN_SCHEMAS="+tm.schema+", "+other.schema, "SQL_LOGIN_PATH_PREFIX=/")
	both.Post("/outside", nil).Want(200)
	both.Post(derived, nil).Want(200)
}

func connect(t *testing.T, cfg config.Config) error {
	service := sqllogin.New(sqllogin.Deps{Config: cfg, Logger: slog.New(slog.DiscardHandler)})
	return errors.Join(service.Connect(t.Context()), service.Close())
}

func startServer(t *testing.T, cfg config.Config) error {
	server, err := latchkey.New(t.Context(), cfg, latchkey.Options{Logger: slog.New(slog.DiscardHandler)})
	if err == nil {
		testkit.Must(t, server.Close())
	}
	return err
}

func TestWhatStopsStartUp(t *testing.T) {
	t.Parallel()
	at := func(path string) string { return function("f", "", `login\nHTTP POST `+path) }
	_, storage := dbtest.Open(t, database.SQLite, time.Now)
	for _, c := range []struct{ script, setting, want string }{
		{at("/login"), "", "/login, which is Latchkey's own"},
		{at("/Sessions/x"), "", "Latchkey's own"},
		{at("/account/x"), "", "Latchkey's own"},
		{at("/admin"), "", "Latchkey's own"},
		{at("/docs"), "", "Latchkey's own"},
		{at("/api/login"), "LEGACY_LOGIN=json", "Latchkey's own"},
		{at("/a/:b"), "", "may hold only"},
		{at("/a") + function("g", "", `login\nHTTP POST /A/`), "", "both have the path"},
		{at("/a") + "CREATE FUNCTION f(a int) RETURNS int LANGUAGE sql AS 'SELECT 1'", "", "overloaded"},
		{at("/a") + "DO $$ BEGIN EXECUTE format('GRANT CREATE ON SCHEMA %I TO PUBLIC', current_schema()); END $$", "", "every role may create"},
		{at("/a"), "SQL_LOGIN_SCHEMAS=absent", "no function"},
		{at("/a"), "SQL_LOGIN_PATHS=g=/g", "not a login function"},
		{at("/a"), "SQL_LOGIN_FAILURE_COMMAND=CALL absent($1)", "SQL_LOGIN_FAILURE_COMMAND"},
		{at("/a"), "SQL_LOGIN_SUCCESS_COMMAND=SELECT $4::text", "three parameters"},
		{function("f", "", `login\nHTTP GET`), "", "POST only"},
		{function("f", "", `login\n@authorize admin`), "", "let anyone call it"},
		{function("f", "", `login\nAuthorize admin, editor`), "", "let anyone call it"},
		{function("f", "_who text", `login\n_who = select 1`), "", "take that from the client"},
		{function("f", "VARIADIC tags text[]", "login"), "", "plain array"},
		{function("f", "text", "login"), "", "needs a name"},
		{function("f", "tenant text, handle text, password text", "login"), "", "SQL_LOGIN_NAME_PARAMETERS"},
		{"CREATE FUNCTION f(secret text, OUT id int, OUT hash text) LANGUAGE sql AS 'SELECT 1, secret'; COMMENT ON FUNCTION f IS 'login'",
			"", "SQL_LOGIN_PASSWORD_PARAMETER"},
	} {
		name, value, _ := strings.Cut(c.setting, "=")
		cfg, err := config.Parse(map[string]string{"DATA_DIR": storage.DataDir, "SQL_LOGIN_DATABASE_URL": newTeam(t, c.script).url, name: value})
		testkit.Must(t, err)
		// Only a clash with a route needs a whole server.
		start := connect
		if strings.Contains(c.want, "Latchkey's own") {
			start = startServer
		}
		err = start(t, cfg)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %q: got %v, want %q", c.script, c.setting, err, c.want)
		}
	}
}

func TestOneOfSeveralNamesIsEnough(t *testing.T) {
	t.Parallel()
	app := newTeam(t, `CREATE FUNCTION f(_username text, _email text, _password text) RETURNS TABLE (id int, nulls int)
		LANGUAGE sql AS 'SELECT 7, num_nulls(_username, _email)'; COMMENT ON FUNCTION f IS E'login\nHTTP POST /f'`).serve(database.SQLite)
	app.Post("/f", JSON{"username": "ada", "password": "x"}).Want(200).WantField("user.nulls", 1)
	app.Post("/f", JSON{"email": "ada@example.com", "password": "x"}).Want(200).WantField("user.nulls", 1)
	app.Post("/f", JSON{"password": "x"}).Want(400).WantField("fields.username", "is required")
}
