package proctest

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

const pgBouncerSettings = `[databases]
latchkey = host=%s port=%d dbname=%s %s connect_query='SET search_path TO %s'
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = %d
server_round_robin = 1
`

// PgBouncer puts a pooler in transaction mode, with this many backends, in front
// of a database, and returns its URL.
func PgBouncer(t testing.TB, databaseURL string, backends int) string {
	t.Helper()
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/pgbouncer")
	}
	if err != nil {
		dbtest.Unavailable(t, "PgBouncer is not installed")
	}
	target, err := pgx.ParseConfig(databaseURL)
	testkit.Must(t, err)
	login := "user=" + target.User
	if target.Password != "" {
		login += " password='" + target.Password + "'"
	}
	port, err := dbtest.FreePort()
	testkit.Must(t, err)
	path := filepath.Join(t.TempDir(), "pgbouncer.ini")
	testkit.Must(t, os.WriteFile(path, fmt.Appendf(nil, pgBouncerSettings,
		target.Host, target.Port, target.Database, login, cmp.Or(target.RuntimeParams["search_path"], "public"), port, backends), 0o600))

	args := []string{path}
	if os.Geteuid() == 0 { // it refuses to run as root
		args = []string{"-u", "nobody", path}
	}
	Spawn(t, exec.CommandContext(t.Context(), program, args...)).Await("process up")
	return fmt.Sprintf("postgres://latchkey@127.0.0.1:%d/latchkey?sslmode=disable", port)
}
