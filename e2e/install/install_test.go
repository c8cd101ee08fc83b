// Package install tests the ways to get Latchkey, each outside the checkout.
// They compile a lot, so they run only with TEST_INSTALL set: .ci/run install
package install

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
)

const (
	module  = "github.com/latchkey-auth/latchkey"
	version = "v0.999.0"
)

func TestInstall(t *testing.T) {
	if os.Getenv("TEST_INSTALL") == "" {
		t.Skip("set TEST_INSTALL=1, or use .ci/run install")
	}
	source, env := publish(t)

	t.Run("go install", func(t *testing.T) {
		bin := t.TempDir()
		run(t, bin, append(env, "GOBIN="+bin), "go", "install", "-ldflags=-s -w", module+"/cmd/latchkey@"+version)
		wantVersion(t, filepath.Join(bin, "latchkey"))
		signUpToMe(t, filepath.Join(bin, "latchkey"), "")
	})

	t.Run("library", func(t *testing.T) {
		dir := t.TempDir()
		testkit.Must(t, os.CopyFS(dir, os.DirFS("testdata/host")))
		run(t, dir, env, "go", "mod", "init", "example.com/host")
		run(t, dir, env, "go", "get", module+"@"+version)
		run(t, dir, env, "go", "build", "-ldflags=-s -w", "-o", "host")
		signUpToMe(t, filepath.Join(dir, "host"), "/auth")
	})

	t.Run("archive", func(t *testing.T) {
		dir, name := t.TempDir(), fmt.Sprintf("latchkey_%s_%s_%s", version, runtime.GOOS, runtime.GOARCH)
		// Built as a release is, so without the race detector, which needs cgo.
		run(t, source, []string{"GOFLAGS=-buildvcs=false"}, "make", "dist", "DIST="+dir, "VERSION="+version, "PLATFORMS="+runtime.GOOS+"/"+runtime.GOARCH)
		if got, want := string(read(t, dir, "checksums.txt")), fmt.Sprintf("%x  %s.tar.gz\n", sha256.Sum256(read(t, dir, name+".tar.gz")), name); got != want {
			t.Errorf("the checksums are %q, want %q", got, want)
		}
		run(t, dir, nil, "tar", "-xzf", name+".tar.gz")
		for _, file := range []string{"LICENSE", "README.md", ".env.example"} {
			read(t, dir, name, file)
		}
		wantVersion(t, filepath.Join(dir, name, "latchkey"))
		signUpToMe(t, filepath.Join(dir, name, "latchkey"), "")
	})
}

func signUpToMe(t *testing.T, binary, prefix string) {
	t.Helper()
	site := proctest.Installed(t, binary)
	server, client := site.Start(), testkit.NewClient(t, site.URL+prefix)
	ada := testkit.JSON{"username": "ada", "email": "ada@example.com", "login_field": "ada", "password": testkit.Password}
	client.Post("/signup", ada).Want(201)
	ada["code"] = strings.TrimSpace(server.Await(`(?m)^\s*\d{6}$`))
	client.Post("/verify/email", ada).Want(200)
	client.WithToken(client.Post("/login", ada).Text("access_token")).Get("/me").Want(200).WantField("email", ada["email"])
}

func wantVersion(t *testing.T, binary string) {
	t.Helper()
	if got := run(t, t.TempDir(), nil, binary, "version"); got != "latchkey "+version {
		t.Errorf("the version is %q", got)
	}
}

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	testkit.Must(t, err)
	return content
}

func run(t *testing.T, dir string, env []string, name string, args ...string) string {
	t.Helper()
	var complaints strings.Builder
	command := exec.CommandContext(t.Context(), name, args...)
	command.Dir, command.Env, command.Stderr = dir, append(os.Environ(), env...), &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", command, err, output, &complaints)
	}
	return strings.TrimSpace(string(output))
}
