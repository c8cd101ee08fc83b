// Package proctest runs the real latchkey command, as an operator does. A
// package that uses it calls [testkit.Main] from TestMain.
package proctest

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

// Site is an installation: a working directory, a loopback port and settings.
// They outlast its processes, so starting it again is a restart.
type Site struct {
	Dir, Addr, URL string

	t        testing.TB
	binary   string
	settings []string
}

// New returns a site in an empty directory. Settings are given as NAME=value,
// and none is inherited from the test's environment.
func New(t testing.TB, settings ...string) *Site {
	t.Helper()
	return Installed(t, Binary(t), settings...)
}

// Installed is [New] for a program that is built already.
func Installed(t testing.TB, binary string, settings ...string) *Site {
	t.Helper()
	port, err := dbtest.FreePort()
	testkit.Must(t, err)
	addr := fmt.Sprintf("127.0.0.1:%d", port)
	return &Site{Dir: t.TempDir(), Addr: addr, URL: "http://" + addr, t: t, binary: binary, settings: append([]string{"LISTEN_ADDR=" + addr}, settings...)}
}

// With returns the same site with these settings changed.
func (s *Site) With(settings ...string) *Site {
	changed := *s
	changed.settings = slices.Concat(s.settings, settings)
	return &changed
}

// Client returns a client with no connection to an earlier process.
func (s *Site) Client() *testkit.Client { return testkit.NewClient(s.t, s.URL) }

// Start runs the server and waits until it is ready.
func (s *Site) Start() *Process {
	s.t.Helper()
	return s.Launch().Ready()
}

// Run runs the command to its end, and returns its output and exit code.
func (s *Site) Run(args ...string) (output string, code int) {
	s.t.Helper()
	process := s.Launch(args...)
	code = process.Wait()
	return process.Output(), code
}

// Launch starts the command and does not wait for it.
func (s *Site) Launch(args ...string) *Process {
	s.t.Helper()
	command := exec.CommandContext(s.t.Context(), s.binary, args...)
	command.Dir = s.Dir
	command.Env = slices.Concat(withoutSettings(os.Environ()), []string{"GORACE=atexit_sleep_ms=0"}, s.settings)
	return Spawn(s.t, command)
}

func withoutSettings(environ []string) []string {
	names := append(config.Names(), "PORT")
	return slices.DeleteFunc(environ, func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains(names, strings.TrimSuffix(name, "_FILE"))
	})
}
