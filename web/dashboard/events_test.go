package dashboard_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

var noon = time.Date(2040, time.March, 31, 12, 0, 0, 0, time.UTC)

func addEvents(t *testing.T, app *testkit.App, count int, eventType string, userID int64, at time.Time) {
	t.Helper()
	events := slices.Repeat([]models.AuditEvent{{Type: eventType, UserID: models.NullID(userID), CreatedAt: at}}, count)
	testkit.Must(t, app.DB.Write(t.Context()).Create(&events).Error)
}

func TestTheChartCountsLoginsAndFailures(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.Clock.Set(noon.Add(time.Minute))
		root := administer(t, app)
		app.Post("/login", testkit.JSON{"login_field": "nobody", "password": "not the password"}).Want(401)
		addEvents(t, app, 6, "session.started", 0, noon.Add(-time.Microsecond))
		addEvents(t, app, 2, "mfa.code.failed", 0, noon.Add(-time.Hour))
		addEvents(t, app, 3, "session.started", 0, noon.Add(-23*time.Hour))
		addEvents(t, app, 4, "passkey.login.failed", 0, noon.Add(-23*time.Hour-time.Microsecond))
		addEvents(t, app, 5, "session.started", 0, noon.AddDate(0, 0, -29))
		addEvents(t, app, 7, "session.started", 0, noon.AddDate(0, 0, -30))
		addEvents(t, app, 9, "user.updated", 0, noon)

		want := func(name string, periods int, busy ...string) page {
			t.Helper()
			shown := root.open("/admin?range=" + name)
			rows := shown.find(`<tr><th scope="row">(.+)</td></tr>`)
			var got []string
			for _, row := range rows {
				if row = strings.NewReplacer("</th><td>", " ", "</td><td>", " ").Replace(row); !strings.HasSuffix(row, " 0 0") {
					got = append(got, row)
				}
			}
			if len(rows) != periods || !slices.Equal(got, busy) {
				t.Errorf("%s has %d periods, of which %q; want %d and %q", name, len(rows), got, periods, busy)
			}
			return shown
		}
		// The axis ends at 8, so 6 logins take three quarters and 2 failures the rest.
		want("24h", 24, "13:00 3 0", "11:00 6 2", "12:00 1 1").has("10 logins and 3 failures", "23.1%", `y="25.00%" height="75.00%"`, `y="0.00%" height="25.00%"`)
		want("7d", 7, "Mar 30 3 4", "Mar 31 7 3")
		want("30d", 30, "Mar 2 5 0", "Mar 30 3 4", "Mar 31 7 3")

		// The running hour is counted again, and so is one whose last events may be late.
		app.Login(root.user)
		addEvents(t, app, 1, "sso.login.failed", 0, noon.Add(-time.Second))
		want("24h", 24, "13:00 3 0", "11:00 6 3", "12:00 2 1")
	})
}

func TestTheAuditLogFiltersAndPages(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		root, ada := administer(t, app), app.NewUser("ada")
		const deleted = 99
		addEvents(t, app, 60, "user.updated", ada.ID, noon)
		addEvents(t, app, 2, "mfa.enabled", ada.ID, noon.Add(time.Hour))
		addEvents(t, app, 3, "user.updated", deleted, noon.Add(time.Hour))
		for query, want := range map[string]int{
			"user=ada": 62, "user=Ada@example.com&type=user.updated": 60, "user=99": 3, "type=user.updated": 63,
			"since=2040-03-31T13:00": 5, "since=2040-03-31T12:00&until=2040-03-31T13:00": 60, "type=none": 0,
		} {
			ids := root.findInAll("/admin/audit", query, `<dt>event</dt><dd>(\d+)`)
			if listed := len(ids); listed != want || len(slices.Compact(slices.Sorted(slices.Values(ids)))) != want {
				t.Errorf("%s lists %v, want %d events", query, ids, want)
			}
		}
	})
}
