package latchkey_test

import (
	"log/slog"
	"net/http"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/gin-gonic/gin/binding"

	"github.com/latchkey-auth/latchkey"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

type JSON = testkit.JSON

func TestMain(m *testing.M) { testkit.Main(m) }

func TestServersShareNothing(t *testing.T) {
	t.Parallel()
	first := testkit.Start(t, database.SQLite, "USER_CLAIM_SERIALIZER=email")
	second := testkit.Start(t, database.SQLite, "ENABLE_SIGNUP=false", "JWT_ALGORITHM=EdDSA")
	first.Post("/signup", signup("grace")).Want(201)
	second.Post("/signup", signup("grace")).Want(403)

	token := first.Post("/login", first.NewUser("ada").Credentials()).WantField("user", JSON{"email": "ada@example.com"}).Text("access_token")
	second.WithToken(token).Get("/me").Want(401)
	first.Stop()
	second.Post("/login", second.NewUser("ada").Credentials()).WantField("user.username", "ada")
}

// Not parallel: it watches the whole process.
func TestTheHostIsLeftAsItWas(t *testing.T) {
	gin.SetMode(gin.TestMode)
	defer gin.SetMode(gin.ReleaseMode)
	validator, logger := binding.Validator, slog.Default()
	for _, dialect := range []database.Dialect{database.SQLite, database.Postgres} {
		t.Run(string(dialect), func(t *testing.T) {
			cfg, before := dbtest.Empty(t, dialect), goroutines()
			var console strings.Builder
			server, err := latchkey.New(t.Context(), cfg, latchkey.Options{Logger: slog.New(slog.DiscardHandler), Console: &console})
			testkit.Must(t, err)
			if response := post(server, "/signup", "username=ada&email=ada@example.com&password="+testkit.Password); response.Code != http.StatusCreated {
				t.Fatal(response.Body)
			}
			testkit.Must(t, server.Close())
			testkit.Must(t, server.Close())
			wantNoNewGoroutines(t, before)
		})
	}
	if gin.Mode() != gin.TestMode || binding.Validator != validator || slog.Default() != logger {
		t.Error("Gin's mode, its validator or the default logger has changed")
	}
}

// goroutines maps each goroutine's id to its stack.
func goroutines() map[string]string {
	dump := make([]byte, 4<<20)
	stacks := map[string]string{}
	for stack := range strings.SplitSeq(string(dump[:runtime.Stack(dump, true)]), "\n\n") {
		stacks[strings.Fields(stack)[1]] = stack
	}
	return stacks
}

func wantNoNewGoroutines(t *testing.T, before map[string]string) {
	t.Helper()
	for deadline := time.Now().Add(5 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		var left string
		for id, stack := range goroutines() {
			if before[id] == "" {
				left += stack + "\n\n"
			}
		}
		if left == "" {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("still running after Close:\n%s", left)
		}
	}
}

func signup(name string) JSON {
	return JSON{"username": name, "email": name + "@example.com", "password": testkit.Password}
}
