package transfer_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/services"
	"github.com/latchkey-auth/latchkey/services/transfer"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func sample(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	testkit.Must(t, err)
	return string(content)
}

// opened holds the services of each app, since opening them is slow.
var opened sync.Map

func servicesOf(app *testkit.App) *services.Set {
	open, _ := opened.LoadOrStore(app, sync.OnceValue(app.Services))
	return open.(func() *services.Set)()
}

// wantImport imports a file, after a dry run that must report the same. The
// counts are "imported present failed", and each problem matches a pattern.
func wantImport(t *testing.T, app *testkit.App, file string, options transfer.ImportOptions, counts string, problems ...string) *transfer.Report {
	t.Helper()
	service := servicesOf(app).Transfer
	run := func(dry bool) (report *transfer.Report, lines []string) {
		options.DryRun = dry
		options.OnProblem = func(p transfer.Problem) { lines = append(lines, fmt.Sprintf("%s: %s", p.Position, p.Reason)) }
		report, err := service.Import(t.Context(), strings.NewReader(file), options)
		testkit.Must(t, err)
		return report, lines
	}
	foreseen := fmt.Sprint(run(true))
	report, lines := run(false)
	if actual := fmt.Sprint(report, lines); foreseen != actual {
		t.Errorf("the dry run said\n%s\nand the real one\n%s", foreseen, actual)
	}
	if got := fmt.Sprint(report.Imported, report.Present, report.Failed); got != counts || len(lines) != len(problems) {
		t.Fatalf("got %s, want %s:\n%s", got, counts, strings.Join(lines, "\n"))
	}
	for i, pattern := range problems {
		if !regexp.MustCompile(pattern).MatchString(lines[i]) {
			t.Errorf("got %q, want %q", lines[i], pattern)
		}
	}
	return report
}

func login(app *testkit.App, name string) *testkit.Response {
	return app.Post("/login", testkit.JSON{"login_field": name, "password": testkit.Password})
}

func user(app *testkit.App, id int) *testkit.Response {
	return app.Admin().Get(fmt.Sprint("/admin/api/users/", id)).Want(200)
}

var plain transfer.ImportOptions
