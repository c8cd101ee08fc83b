package proctest

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

// Binary returns the path of the command, which is built once per package.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := build()
	testkit.Must(t, err)
	return path
}

// build keeps GOFLAGS, so it reuses the packages compiled for the tests, and a
// -race there watches the command too.
var build = sync.OnceValues(func() (string, error) {
	module, err := exec.CommandContext(context.Background(), "go", "env", "GOMOD").Output()
	if err != nil {
		return "", fmt.Errorf("go env: %w", err)
	}
	source := filepath.Join(filepath.Dir(strings.TrimSpace(string(module))), "cmd", "latchkey")
	// No test imports the command. Reading it makes a change void cached results.
	if _, err := os.ReadDir(source); err != nil {
		return "", err
	}
	path := filepath.Join(dbtest.SharedDir(), "latchkey")
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	if output, err := exec.CommandContext(context.Background(), "go", "build", "-ldflags=-s -w", "-o", path, source).CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, output)
	}
	return path, nil
})
