package sqllogin_test

import (
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
)

func TestOpenSignupWithSharedClaimsIsLogged(t *testing.T) {
	t.Parallel()
	app := newPeople(t).serve(database.SQLite)
	if got := strings.Count(app.Log(), "signup is open"); got != 2 {
		t.Errorf("got %d warnings, want one for each function", got)
	}
	for setting, want := range map[string]int{
		"ENABLE_SIGNUP=false": 0, "USER_CLAIM_SERIALIZER=id": 1, "USER_CLAIM_SERIALIZER=local_id=id": 0,
	} {
		if got := strings.Count(app.Replica(setting).Log(), "signup is open"); got != want {
			t.Errorf("%s: got %d warnings, want %d", setting, got, want)
		}
	}
}

func TestAnUnsupportedHashIsLogged(t *testing.T) {
	t.Parallel()
	tm := newPeople(t)
	tm.exec("UPDATE people SET hash = crypt('" + testkit.Password + "', gen_salt('md5')) WHERE id = 42")
	app := tm.serve(database.SQLite)
	app.Post("/hash", as("ada", "wrong")).Want(401)
	app.Post("/hash", as("grace", testkit.Password)).WantCode(401, "authentication_failed")
	if log := app.Log(); strings.Count(log, "the hash is not a bcrypt") != 1 || strings.Contains(log, tm.text("SELECT hash FROM people WHERE id = 42")) {
		t.Errorf("got %s", log)
	}
}
