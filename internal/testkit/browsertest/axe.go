package browsertest

import (
	"os"
	"path/filepath"
	"runtime"

	"github.com/chromedp/chromedp"

	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

const runAxe = `axe.run({resultTypes: ["violations"], preload: false}).then(({violations}) => violations
	.filter(({impact}) => impact === "serious" || impact === "critical")
	.flatMap(({id, nodes}) => nodes.map(node => id + " at " + node.target + ": " + node.failureSummary)))`

// Axe returns the serious and critical violations that axe-core finds on the
// page, in its light and its dark colours. It leaves the tab light.
func (tab *Tab) Axe() []string {
	tab.t.Helper()
	if tab.Eval(`"axe" in window`) != true {
		_, here, _, _ := runtime.Caller(0)
		source, err := os.ReadFile(filepath.Join(filepath.Dir(here), "../../../node_modules/axe-core/axe.min.js"))
		if err != nil {
			dbtest.Unavailable(tab.t, "needs `npm ci`: %v", err)
		}
		run(tab, "load axe-core", chromedp.Evaluate[bool](string(source)+";true"))
	}
	var violations []string
	for _, scheme := range []string{"dark", "light"} {
		tab.prefer(scheme)
		for _, violation := range run(tab, "run axe-core", chromedp.Evaluate[[]string](runAxe, chromedp.EvalAwaitPromise)) {
			violations = append(violations, scheme+": "+violation)
		}
	}
	return violations
}
