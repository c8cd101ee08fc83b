package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
)

func TestStartWithNoSettings(t *testing.T) {
	t.Parallel()
	site := proctest.New(t)
	server, client := site.Start(), site.Client()
	server.Await("ready at " + regexp.QuoteMeta(site.URL) + "\n")
	server.Await(regexp.QuoteMeta(site.URL + "/docs"))
	server.Await("WARN.*SMTP_HOST is not set")
	client.Get("/docs").Want(200)
	for _, name := range []string{"latchkey.db", "latchkey.db-wal", "secret.key"} {
		info, err := os.Stat(filepath.Join(site.Dir, "data", name))
		testkit.Must(t, err)
		if mode := info.Mode().Perm(); mode != 0o600 && runtime.GOOS != "windows" {
			t.Errorf("%s has mode %o, want 600", name, mode)
		}
	}

	client.Post("/signup", ada).Want(201)
	server.Await("To: " + email)
	tokens := finishSignup(client, server.Await(`(?m)^\d{6}$`))
	wantCleanExit(t, server.Terminate())

	site.Start()
	client = site.Client()
	wantAccess(client, tokens)
	wantAccess(client, refresh(client, tokens))
	wantAccess(client, client.Post("/login", ada).Want(200))
}

func TestStartIsRefused(t *testing.T) {
	t.Parallel()
	const hidden = "hunter2"
	site := proctest.New(t)
	wantRefusal := func(site *proctest.Site, name string) {
		t.Helper()
		output, code := site.Run()
		if code != 1 || !strings.Contains(output, name) || strings.Contains(output, hidden) || strings.Contains(output, "is ready") {
			t.Errorf("exit code %d, want 1 and a message that names %s and no secret: %s", code, name, output)
		}
	}
	server := site.Start()
	wantRefusal(site, "LISTEN_ADDR")
	server.Kill()

	keyPath := filepath.Join(site.Dir, "data", "secret.key")
	for _, setting := range []string{
		"SECRET_KEY=" + strings.Repeat(hidden, 5),
		"SECRET_KEY=" + hidden,
		"ACCESS_TOKEN_TTL=soon",
		"DATA_DIR=" + keyPath,
		"TEMPLATES_DIR=missing",
		"DATABASE_URL=postgres://ada:" + hidden + "@127.0.0.1/db?sslmode=maybe",
		"DATABASE_URL=postgres://127.0.0.1/db?sslmode=maybe&password=" + hidden + "&sslpassword=" + hidden,
	} {
		name, _, _ := strings.Cut(setting, "=")
		wantRefusal(site.With(setting), name)
	}

	// A lost key is not replaced by a new one, and the right one still works.
	key, err := os.ReadFile(keyPath)
	testkit.Must(t, err)
	testkit.Must(t, os.Remove(keyPath))
	wantRefusal(site, "SECRET_KEY")
	if _, err := os.Stat(keyPath); err == nil {
		t.Error("a new secret was made for an old database")
	}
	site.With("SECRET_KEY=" + string(key)).Start().Kill()

	testkit.Must(t, os.WriteFile(filepath.Join(site.Dir, ".env"), []byte("LOG_LEVEL=loud\n"), 0o600))
	wantRefusal(site, "LOG_LEVEL")
}
