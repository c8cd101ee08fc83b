package proctest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

const patience = time.Minute

// Process is a running program. It is killed when the test ends.
type Process struct {
	t       testing.TB
	command *exec.Cmd
	logPath string
	exited  chan struct{}
}

// Spawn starts any program, and shows its output if the test fails.
func Spawn(t testing.TB, command *exec.Cmd) *Process {
	t.Helper()
	p := &Process{t: t, command: command, logPath: filepath.Join(t.TempDir(), "output"), exited: make(chan struct{})}
	log, err := os.Create(p.logPath)
	testkit.Must(t, err)
	defer log.Close()
	command.Stdout, command.Stderr = log, log
	testkit.Must(t, command.Start())
	go func() {
		defer close(p.exited)
		_ = command.Wait() // Wait reports the exit code
	}()
	t.Cleanup(func() {
		p.Kill()
		if strings.Contains(p.Output(), "WARNING: DATA RACE") {
			t.Error("the process had a data race")
		}
		if t.Failed() {
			t.Logf("%s printed:\n%s", command, p.Output())
		}
	})
	return p
}

// Output is what has been written to standard output and standard error.
func (p *Process) Output() string {
	p.t.Helper()
	output, err := os.ReadFile(p.logPath)
	testkit.Must(p.t, err)
	return string(output)
}

// Ready waits until the server takes requests.
func (p *Process) Ready() *Process {
	p.t.Helper()
	p.Await("Latchkey is ready")
	return p
}

// Await waits for output that matches a regular expression, and returns the match.
func (p *Process) Await(pattern string) string {
	p.t.Helper()
	wanted, deadline := regexp.MustCompile(pattern), time.After(patience)
	for ended := false; ; {
		if match := wanted.FindString(p.Output()); match != "" {
			return match
		}
		if ended {
			p.t.Fatalf("the process ended without printing %q", pattern)
		}
		select {
		case <-p.exited:
			ended = true
		case <-deadline:
			p.t.Fatalf("the process did not print %q within %s", pattern, patience)
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// Wait waits for the process to end, and returns its exit code.
func (p *Process) Wait() int {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(patience):
		p.t.Fatalf("the process did not end within %s", patience)
	}
	return p.command.ProcessState.ExitCode()
}

// Kill ends the process as kill -9 does.
func (p *Process) Kill() {
	_ = p.command.Process.Kill() // it may have ended already
	<-p.exited
}

// Terminate sends SIGTERM. Follow it with [Process.Wait].
func (p *Process) Terminate() *Process {
	p.t.Helper()
	if runtime.GOOS == "windows" {
		p.t.Skip("Windows has no SIGTERM")
	}
	testkit.Must(p.t, p.command.Process.Signal(syscall.SIGTERM))
	return p
}
