// Package browsertest drives a real Chromium, found in CHROMIUM or on PATH. A
// package's tests share one browser, and call [testkit.Main] from TestMain.
package browsertest

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

var findChromium = sync.OnceValues(func() (string, error) { return exec.LookPath(cmp.Or(os.Getenv("CHROMIUM"), "chromium")) })

// launch starts the browser. It ends with the test process, whose pipe it reads.
var launch = sync.OnceValues(func() (context.Context, error) {
	path, err := findChromium()
	if err != nil {
		return nil, err
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.UserDataDir(filepath.Join(dbtest.SharedDir(), "chromium")), chromedp.Env("TMPDIR="+dbtest.SharedDir()),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // it will not start as root otherwise
	)
	allocator, _ := chromedp.NewExecAllocator(context.Background(), options...)
	browser, _ := chromedp.NewContext(allocator)
	return browser, chromedp.Do(browser)
})

// Open returns a blank tab with cookies and storage of its own, until the test ends.
func Open(t testing.TB) *Tab {
	t.Helper()
	if _, err := findChromium(); err != nil {
		dbtest.Unavailable(t, "install Chromium, or name it in CHROMIUM: %v", err)
	}
	browser, err := launch()
	testkit.Must(t, err)
	return openTab(browser, t, chromedp.WithNewBrowserContext())
}
