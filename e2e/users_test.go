package e2e

import (
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
	"github.com/latchkey-auth/latchkey/models"
)

// wantRun runs the command, and checks its exit code and that its output
// matches each regular expression.
func wantRun(t *testing.T, site *proctest.Site, line string, wantCode int, patterns ...string) string {
	t.Helper()
	output, code := site.Run(strings.Fields(line)...)
	if code != wantCode {
		t.Fatalf("%s: exit code %d, want %d", line, code, wantCode)
	}
	wantMatches(t, output, patterns...)
	return output
}

func wantMatches(t *testing.T, text string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(text) {
			t.Fatalf("nothing matches %q in\n%.3000s", pattern, text)
		}
	}
}

const createAda = "users create --username ada --email " + email + " --password " + testkit.Password

func TestFirstAdministrator(t *testing.T) {
	t.Parallel()
	site := proctest.New(t)
	wantRun(t, site, "users list", 1, "no database", "hint: .*DATA_DIR")

	create := exec.CommandContext(t.Context(), proctest.Binary(t), "users", "create", "--email", email, "--username", "ada", "--admin")
	create.Dir, create.Env, create.Stdin = site.Dir, []string{"DATA_DIR=data"}, strings.NewReader(testkit.Password+"\r\n")
	process := proctest.Spawn(t, create)
	process.Await("Created administrator 1")
	wantCleanExit(t, process)

	site.Start()
	client := site.Client()
	admin := client.WithToken(client.Post("/login", ada).Want(200).Text("access_token"))
	admin.Get("/admin/api/audit-events?type=user.created").Want(200).WantField("events.0.actor", "cli")

	wantRun(t, site, createAda, 1, "is taken", "hint: ")
	wantRun(t, site, "users create --email bob@example.com --password password", 1, "hint: .*words")
	wantRun(t, site, "users create --email bob@example.com --password-stdin", 1, "standard input", "hint: ")
	wantRun(t, site, "users create", 1, "hint: .*--email")
	wantRun(t, site, "users creat", 1, "unknown command")
	wantRun(t, site, "users create --email bob@example.com --password "+testkit.Password, 0, "Created user")
	bob := client.Post("/login", testkit.JSON{"login_field": "bob@example.com", "password": testkit.Password})
	client.WithToken(bob.Text("access_token")).Get("/admin/api/users").Want(403)
}

func TestListingUsers(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite)
	users := make([]models.User, 520) // more than one page
	for i := range users {
		users[i] = models.User{Email: models.NullString(fmt.Sprintf("user%d@example.com", i)), Status: models.StatusActive, Origin: models.OriginAdmin}
	}
	users[0].Username = "eve\x1b[2J\n\u202e"
	testkit.Must(t, app.DB.Write(t.Context()).CreateInBatches(users, 50).Error)
	site := proctest.New(t, app.Environ()...)
	for args, want := range map[string]int{"": 520, "--limit 510": 510, "user51": 11} {
		output := wantRun(t, site, "users list "+args, 0, "user519@")
		if got := strings.Count(output, "\n") - 1; got != want || strings.ContainsAny(output, "\x1b\u202e") {
			t.Errorf("users list %s: %d rows, want %d and no control character", args, got, want)
		}
	}
}
