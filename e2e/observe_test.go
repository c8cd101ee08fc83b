package e2e

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
)

// fetch gets a URL that no OpenAPI document describes.
func fetch(t *testing.T, url string) (status int, body string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	testkit.Must(t, err)
	response, err := http.DefaultClient.Do(request)
	testkit.Must(t, err)
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	testkit.Must(t, err)
	return response.StatusCode, string(content)
}

const metricsURL = `http://\S+/metrics`

func TestMetricsHaveTheirOwnListener(t *testing.T) {
	t.Parallel()
	site := proctest.New(t, "METRICS_ADDR=127.0.0.1:0")
	server, client := site.Start(), site.Client()
	url := server.Await(metricsURL)
	client.Get("/metrics").Want(404)
	client.Do("BREW", "/coffee", nil).Want(404)
	client.Do("DELETE", "/sessions/one", nil).Want(401)
	client.Do("DELETE", "/sessions/two", nil).Want(401)
	client.Post("/login", ada).Want(401)

	_, scrape := fetch(t, url)
	wantMatches(t, scrape,
		`_count{method="DELETE",route="/sessions/:id",status="401"} 2\n`, `_count{method="other",route="unmatched",status="404"} 1\n`,
		`latchkey_audit_events_total{type="password.login.failed"} 1\n`, "latchkey_password_hashes_waiting 0", "latchkey_database_up 1",
		`go_sql_max_open_connections{db_name="sqlite_writer"} 1\n`, "go_goroutines")
	if status, _ := fetch(t, strings.Replace(url, "/metrics", "/healthz", 1)); status != 404 {
		t.Errorf("the metrics listener answers the API with %d", status)
	}
	wantCleanExit(t, server.Terminate())
}

func TestRequestIDTiesResponseLogAndAudit(t *testing.T) {
	t.Parallel()
	site := proctest.New(t, "LOG_FORMAT=json", "ADMIN_API_KEY="+testkit.SecretKey)
	server, client := site.Start(), site.Client()
	for sent, kept := range map[string]bool{"from-proxy.1": true, "": false, `a "b"`: false} {
		id := client.WithHeader("X-Request-Id", sent).Post("/login", ada).Want(401).Header.Get("X-Request-Id")
		if id == "" || (id == sent) != kept {
			t.Fatalf("sent the id %q and got %q", sent, id)
		}
		server.Await(`"route":"/login","status":401,.*"request_id":"` + id + `"`)
		client.WithToken(testkit.SecretKey).Get("/admin/api/audit-events").WantField("events.0.request_id", id)
	}
}

func TestReadinessFollowsPostgreSQL(t *testing.T) {
	t.Parallel()
	cluster := dbtest.NewCluster(t)
	site := proctest.New(t, "DATABASE_URL="+cluster.URL(), "SECRET_KEY="+testkit.SecretKey, "METRICS_ADDR=127.0.0.1:0")
	testkit.Must(t, cluster.Start("-c fsync=off"))
	wantRun(t, site, "doctor", 1, "warning +schema", "error +durability .*fsync")
	wantRun(t, site, createAda, 0)
	server, client := site.Start(), site.Client()
	client.Get("/readyz").Want(200)
	tokens := client.Post("/login", ada).Want(200)

	testkit.Must(t, cluster.Crash())
	user := client.WithToken(tokens.Text("access_token"))
	for range 3 { // on dead connections, then on none
		user.Get("/me").WantCode(503, "service_unavailable")
		client.Post("/token/refresh", testkit.JSON{"refresh_token": tokens.Text("refresh_token")}).WantCode(503, "service_unavailable")
		client.Get("/readyz").Want(503)
	}
	client.Get("/healthz").Want(200)
	_, scrape := fetch(t, server.Await(metricsURL))
	wantMatches(t, scrape, "latchkey_database_up 0")
	wantRun(t, site, "doctor", 1, "error +database")

	testkit.Must(t, cluster.Start(""))
	for deadline := time.Now().Add(time.Minute); client.Get("/readyz").Status != 200; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the server did not become ready again")
		}
	}
	wantAccess(client, tokens)
	wantAccess(client, refresh(client, tokens))
	wantRun(t, site, "doctor", 0, "ok +schema", "ok +secret", "ok +durability")
}
