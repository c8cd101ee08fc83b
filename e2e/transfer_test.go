package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
)

func siteWithSamples(t *testing.T) *proctest.Site {
	t.Helper()
	site := proctest.New(t)
	testkit.Must(t, os.CopyFS(site.Dir, os.DirFS("../services/transfer/testdata")))
	return site
}

func TestMovingUsers(t *testing.T) {
	t.Parallel()
	site := siteWithSamples(t)
	wantRun(t, site, "users import users.csv --dry-run", 0, "nothing was written", "4 imported")
	wantRun(t, site, "users export out.csv", 1, "no database")
	if output := wantRun(t, site, "users import users.csv", 0, "4 imported"); strings.Contains(output, "\r") {
		t.Error("a progress bar went to a pipe")
	}
	wantRun(t, site, "users export out.txt", 1, "hint: .*--format")
	wantRun(t, site, "users export out.csv", 0, "4 exported")
	wantRun(t, site, "users export out.csv", 1, "never overwrites")
	wantRun(t, site, "users export --format jsonl", 0, `(?m)^\{"id":7,"username":"12345"`)
	path := filepath.Join(site.Dir, "out.csv")
	if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Fatalf("got %v, %v", info, err)
	}

	exported, err := os.ReadFile(path)
	testkit.Must(t, err)
	target := proctest.New(t)
	target.Start()
	piped := exec.CommandContext(t.Context(), proctest.Binary(t), "users", "import", "-")
	piped.Dir, piped.Env, piped.Stdin = target.Dir, []string{"DATA_DIR=data"}, strings.NewReader(string(exported))
	wantCleanExit(t, proctest.Spawn(t, piped))
	target.Client().Post("/login", testkit.JSON{"login_field": email, "password": testkit.Password}).Want(200).WantField("user.id", 1)
}

func TestImportReports(t *testing.T) {
	t.Parallel()
	site := siteWithSamples(t)
	wantRun(t, site, "users import firebase.json", 1, "hint: .*--firebase-hash-config")
	wantRun(t, site, "users import firebase.json --firebase-rounds 8", 1, "lack base64_signer_key, base64_salt_separator, mem_cost")
	wantRun(t, site, "users import firebase.json --firebase-hash-config firebase_hash_config.txt", 0, "2 imported", "leaves out second factors")

	bad := "email,password_hash,totp_secret,\x1b[2J,totp\u202e\nsecret-1,secret-2,secret-3,,\nx@example.com,,,,1\n"
	testkit.Must(t, os.WriteFile(filepath.Join(site.Dir, "bad.csv"), []byte(bad), 0o600))
	output := wantRun(t, site, "users import bad.csv", 1, "line 2: email .*; password_hash .*; totp_secret ", "line 3: ", "2 failed", `not imported: .*x1b`)
	if strings.Contains(output, "secret-") || strings.ContainsAny(output, "\x1b\u202e") {
		t.Errorf("the report shows a secret or a control character: %q", output)
	}
}
