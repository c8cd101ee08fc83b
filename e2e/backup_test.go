package e2e

import (
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
)

func wantFiles(t *testing.T, dir string, want int) {
	t.Helper()
	if entries, err := os.ReadDir(dir); err != nil || len(entries) != want {
		t.Fatalf("the directory holds %v (%v), want %d entries", entries, err, want)
	}
}

func TestBackupUnderWritesRestores(t *testing.T) {
	t.Parallel()
	site, restored := proctest.New(t), proctest.New(t, "DATA_DIR=.")
	site.Start()
	wantRun(t, site, createAda, 0)
	client := site.Client()
	idle, busy := client.Post("/login", ada).Want(200), client.Post("/login", ada).Want(200)

	var done atomic.Bool
	var writer sync.WaitGroup
	defer writer.Wait()
	defer done.Store(true)
	writer.Go(func() {
		for !done.Load() {
			if busy = client.Post("/token/refresh", testkit.JSON{"refresh_token": busy.Field("refresh_token")}); busy.Status != 200 {
				t.Errorf("a refresh during the backup gave %d", busy.Status)
				return
			}
		}
	})
	wantRun(t, site, "backup copy.db", 0, "secret.key")
	done.Store(true)
	wantRun(t, site, "backup copy.db", 1, "never overwrites")
	wantFiles(t, site.Dir, 2)
	info, err := os.Stat(filepath.Join(site.Dir, "copy.db"))
	testkit.Must(t, err)
	if mode := info.Mode().Perm(); mode != 0o600 && runtime.GOOS != "windows" {
		t.Errorf("the backup has mode %o, want 600", mode)
	}

	testkit.Must(t, os.Rename(filepath.Join(site.Dir, "copy.db"), filepath.Join(restored.Dir, "latchkey.db")))
	restored = restored.With("SECRET_KEY_FILE=" + filepath.Join(site.Dir, "data", "secret.key"))
	wantRun(t, restored, "doctor", 0, "ok +secret", "ok +durability")
	restored.Start()
	after := restored.Client()
	wantAccess(after, after.Post("/login", ada).Want(200))
	wantAccess(after, refresh(after, idle))
}

func TestFailedBackupLeavesNothing(t *testing.T) {
	t.Parallel()
	site := proctest.New(t, "DATA_DIR=.")
	wantRun(t, site, "backup copy.db", 1, "no database")
	wantRun(t, site.With("DATABASE_URL=postgres://127.0.0.1/unused"), "backup copy.db", 1, "pg_dump")
	wantFiles(t, site.Dir, 0)
	for _, content := range []string{"", "This is not a database."} {
		testkit.Must(t, os.WriteFile(filepath.Join(site.Dir, "latchkey.db"), []byte(content), 0o600))
		wantRun(t, site, "backup copy.db", 1, "no backup was written")
		wantFiles(t, site.Dir, 1)
	}
}
