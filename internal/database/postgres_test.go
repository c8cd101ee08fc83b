package database_test

import (
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

func TestConnectionsAskForKeepalivesUnlessTheURLDoes(t *testing.T) {
	t.Parallel()
	url := dbtest.Empty(t, database.Postgres).DatabaseURL
	for extra, want := range map[string]string{"": "10", "&tcp_keepalives_idle=77": "77"} {
		conns, err := database.ConnectPostgres(t.Context(), url+extra)
		must(t, err)
		var got string
		must(t, conns.QueryRowContext(t.Context(), "SELECT reset_val FROM pg_settings WHERE name = 'tcp_keepalives_idle'").Scan(&got))
		must(t, conns.Close())
		if got != want {
			t.Errorf("with %q in the URL the server probes after %s s, want %s", extra, got, want)
		}
	}
}
