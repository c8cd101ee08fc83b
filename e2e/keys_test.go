package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
)

func TestRotatingKeysFromAGeneratedSecret(t *testing.T) {
	t.Parallel()
	site := proctest.New(t)
	wantRun(t, site, createAda, 0)
	server := site.Start()
	tokens := site.Client().Post("/login", ada).Want(200)
	wantRun(t, site, "keys rotate", 0, "is published")
	wantRun(t, site, "keys rotate --revoke --delay 1m", 1, "delay")
	wantRun(t, site, "keys rotate --delay 31d", 1, "between 0s and")
	server.Kill()

	dropped := site.With("SECRET_KEY=" + testkit.SecretKey)
	swapped := dropped.With("SECRET_KEY_FALLBACKS_FILE=data/secret.key")
	server = swapped.Start()
	wantAccess(site.Client(), tokens)
	tokens = refresh(site.Client(), tokens)
	wantRun(t, swapped, "doctor", 0, "warning +secret .*: 3", "fix: .*keys reseal")
	wantRun(t, swapped, "keys reseal", 0, "resealed: 3")
	wantRun(t, swapped, "keys rotate --revoke", 0, "Every other key is deleted")
	server.Kill()

	testkit.Must(t, os.Remove(filepath.Join(site.Dir, "data", "secret.key")))
	dropped.Start()
	client := site.Client()
	client.WithToken(tokens.Text("access_token")).Get("/me").Want(401)
	wantAccess(client, refresh(client, tokens))
}
