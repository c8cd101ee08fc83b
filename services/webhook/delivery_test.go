package webhook_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/services/audit"
)

func TestDeliveryAndRotation(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		r := subscribe(t, app, 204)
		app.Login(app.NewUser("quiet"))
		id := createUser(app, "ada")
		wantQueued(t, app, "user.created")
		got := r.next(t)
		got.wantSignedBy(t, r.secret)
		want := fmt.Sprintf(`{"data":{"actor":"api_key","details":{"origin":"admin","roles":[]},"ip":"127.0.0.1","user_id":%d},"timestamp":%q,"type":"user.created"}`,
			id, app.Clock.Now().Format(time.RFC3339))
		if got.body != want {
			t.Errorf("the body is %s, want %s", got.body, want)
		}

		rotated := app.Admin().Post(r.path+"/rotate-secret", nil).Want(200).Text("secret")
		app.Admin().Get(r.path).Want(200).WantField("secret", nil)
		app.Admin().Post(r.path+"/test", nil).WantField("delivered", true).WantField("status", 204)
		r.next(t).wantSignedBy(t, rotated, r.secret)

		app.Stop()
		next := app.Replica("SECRET_KEY=the-next-secret-key-for-tests-0123456789", "SECRET_KEY_FALLBACKS="+testkit.SecretKey)
		_, err := next.Services().Admin.Reseal(t.Context())
		testkit.Must(t, err)
		app.Clock.Advance(24 * time.Hour)
		next.Replica("SECRET_KEY_FALLBACKS=").Admin().Post(r.path+"/test", nil).Want(200)
		r.next(t).wantSignedBy(t, rotated)
	})
}

func TestSubscriptionsAreReadOnceASecondAndRollbacksSendNothing(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		other, reads := app.Services(), 0
		testkit.Must(t, other.DB.Write(t.Context()).Callback().Query().After("gorm:query").Register("count", func(*gorm.DB) { reads++ }))
		record := func(outcome error) {
			err := other.DB.Tx(t.Context(), func(tx *database.Tx) error {
				return errors.Join(other.Audit.Record(tx, audit.UserUpdated, 0, nil), outcome)
			})
			if !errors.Is(err, outcome) {
				t.Fatal(err)
			}
		}
		for range 5 {
			record(nil)
		}
		if reads != 1 {
			t.Errorf("five events read %d times, want once", reads)
		}

		createUser(app, "before")
		r := subscribe(t, app, 200, "user.*")
		createUser(app, "after") // with the clock standing still
		app.Clock.Advance(time.Second)
		record(errors.New("roll back"))
		record(nil)
		wantQueued(t, app, "user.created", "user.updated")
		r.next(t)
		r.next(t)
	})
}

func TestFailuresAreRetriedGivenUpOnAndListed(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		r := subscribe(t, app, 307, "*")
		createUser(app, "ada")
		first := r.next(t)
		awaitFailure(t, app, "0.last_status", 307).WantField("deliveries.0.given_up", false).Text("deliveries.0.next_attempt_at")
		if len(r.got) > 0 {
			t.Fatal("the redirect was followed")
		}

		// The queue keeps real time, so its row is moved on to the last attempt.
		r.status.Store(503)
		app.Clock.Advance(time.Minute)
		metadata := map[database.Dialect]string{database.SQLite: `jsonb('{"snoozes": 10}')`, database.Postgres: `'{"snoozes": 10}'`}[app.DB.Dialect]
		testkit.Must(t, app.DB.Write(t.Context()).Exec(
			"UPDATE river_job SET state = 'available', scheduled_at = created_at, metadata = "+metadata+" WHERE kind = 'webhook'").Error)
		list := awaitFailure(t, app, "0.given_up", true).WantField("deliveries.0.attempts", 11).
			WantField("deliveries.0.last_error", "the endpoint answered 503").WantField("deliveries.0.message_id", first.header.Get("Webhook-Id"))

		r.status.Store(200)
		app.Admin().Post(retryPath(list), nil).Want(200)
		for range 2 {
			again := r.next(t)
			again.wantSignedBy(t, r.secret)
			if again.body != first.body || again.header.Get("Webhook-Id") != first.header.Get("Webhook-Id") ||
				again.header.Get("Webhook-Timestamp") != fmt.Sprint(app.Clock.Now().Unix()) {
				t.Errorf("%v was retried as %v", first, again)
			}
		}
		app.Admin().Get(failed).WantField("deliveries", []any{})
		wantQueued(t, app, "user.created") // and no webhook.retried

		r.Close()
		createUser(app, "bob")
		createUser(app, "eve")
		awaitFailure(t, app, "1.attempts", 1).WantField("deliveries.1.last_status", nil)
		page := app.Admin().Get(failed + "?limit=1&webhook_id=1")
		app.Admin().Get(failed+"?limit=1&cursor="+page.Text("next_cursor")).WantField("deliveries.0.user_id", 2).WantField("next_cursor", nil)
		app.Admin().Get(failed+"?webhook_id=2").WantField("deliveries", []any{})
		var stored []string
		testkit.Must(t, app.DB.Read(t.Context()).Raw("SELECT args -> 'sealed' FROM river_job WHERE kind = 'webhook'").Scan(&stored).Error)
		const plainBody = "eyJkYXRh" // {"data in base64
		if text := fmt.Sprint(stored) + string(page.Body) + app.Log(); strings.Contains(text, "hush") || strings.Contains(text, plainBody) {
			t.Errorf("the URL's token or a body shows in %s", text)
		}
		app.Admin().Do("DELETE", r.path, nil).Want(200)
		wantQueued(t, app)
	})
}

func TestGoneDisablesAndDeletingAUserForgets(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		r := subscribe(t, app, 410, "user.created")
		id := createUser(app, "ada")
		list := awaitFailure(t, app, "0.given_up", true).WantField("deliveries.0.last_status", 410)
		app.Admin().Get(r.path).WantField("enabled", false)
		app.Admin().Post(retryPath(list), nil).WantCode(409, "webhook_disabled")
		if got := len(app.Events("webhook.disabled")); got != 1 {
			t.Errorf("%d webhook.disabled events, want 1", got)
		}
		createUser(app, "bob")
		wantQueued(t, app, "user.created")
		app.Admin().Do("DELETE", fmt.Sprint("/admin/api/users/", id), nil).Want(200)
		wantQueued(t, app)

		r.next(t)
		r.status.Store(200)
		app.Admin().Do("PATCH", r.path, JSON{"enabled": true}).Want(200).WantField("events", []string{"user.created"})
		createUser(app, "eve")
		r.next(t)
	})
}

func TestAHangingEndpointHoldsUpNoMail(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		const workers = 32
		r := subscribe(t, app, hang)
		for i := range workers {
			createUser(app, fmt.Sprint("user", i))
		}
		for range workers {
			r.next(t)
		}
		ada := app.NewUser("ada")
		app.Post("/password/reset", JSON{"email": ada.Email}).Want(200)
		app.Mail.Next(t, ada.Email)
		if list := app.Admin().Get(failed).List("deliveries"); len(list) == workers {
			t.Error("the mail waited for the deliveries to time out")
		}
	})
}

func TestEndpointsAreCheckedAndCapped(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		r, admin := subscribe(t, app, 200), app.Admin()
		admin.Post(webhooks, JSON{}).Want(400).Text("fields.url")
		for _, url := range []string{"", "http://example.com", "ftp://localhost", "https://", "https://a:b@localhost", "https://localhost:99999", r.URL + "#x"} {
			admin.Post(webhooks, JSON{"url": url, "enabled": false}).Want(400).Text("fields.url")
		}
		for _, events := range [][]string{{}, {""}, {"user.creatd"}, {"user*"}, {"nothing.*"}, {"user.*", "webhook.*"}} {
			admin.Do("PATCH", r.path, JSON{"events": events}).Want(400).Text("fields.events")
		}
		statuses := testkit.Statuses(testkit.Parallel(12, func(int) *testkit.Response { return admin.Post(webhooks, JSON{"url": r.URL}) }))
		if listed := len(admin.Get(webhooks).List("webhooks")); listed != 10 || statuses[409] != 3 {
			t.Errorf("%d endpoints after %v, want 10", listed, statuses)
		}
		admin.Post(webhooks+"/999/test", nil).Want(404)
		admin.Post(failed+"/999/retry", nil).Want(404)
	})
}
