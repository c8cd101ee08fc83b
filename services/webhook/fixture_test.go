package webhook_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

type JSON = testkit.JSON

const (
	webhooks = "/admin/api/webhooks"
	failed   = "/admin/api/failed-webhooks"
	patience = 20 * time.Second
	// hang is the status of a receiver that does not answer.
	hang = 0
)

func TestMain(m *testing.M) { testkit.Main(m) }

type delivery struct {
	header http.Header
	body   string
}

func (d delivery) wantSignedBy(t *testing.T, secrets ...string) {
	t.Helper()
	var want []string
	for _, secret := range secrets {
		key, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(secret, "whsec_"))
		testkit.Must(t, err)
		mac := hmac.New(sha256.New, key)
		mac.Write([]byte(d.header.Get("Webhook-Id") + "." + d.header.Get("Webhook-Timestamp") + "." + d.body))
		want = append(want, "v1,"+base64.StdEncoding.EncodeToString(mac.Sum(nil)))
	}
	if got := d.header.Get("Webhook-Signature"); got != strings.Join(want, " ") {
		t.Errorf("the signature is %q, want %q", got, want)
	}
}

// receiver is a subscribed endpoint on loopback.
type receiver struct {
	*httptest.Server
	path, secret string
	status       atomic.Int64
	got          chan delivery
}

func subscribe(t *testing.T, app *testkit.App, status int64, events ...string) *receiver {
	t.Helper()
	r := &receiver{got: make(chan delivery, 100)}
	r.status.Store(status)
	r.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		status := int(r.status.Load())
		r.got <- delivery{request.Header, string(body)}
		if status == hang {
			<-t.Context().Done()
			return
		}
		w.Header().Set("Location", "/elsewhere")
		w.Header().Set("Retry-After", "3600") // so that only the test brings on the next attempt
		w.WriteHeader(status)
	}))
	t.Cleanup(r.Close)
	created := app.Admin().Post(webhooks, JSON{"url": r.URL + "/?token=hush", "events": events}).Want(201)
	r.path, r.secret = fmt.Sprint(webhooks, "/", created.Int("id")), created.Text("secret")
	return r
}

func (r *receiver) next(t *testing.T) delivery {
	t.Helper()
	select {
	case d := <-r.got:
		return d
	case <-time.After(patience):
		t.Fatal("no delivery came")
		return delivery{}
	}
}

func createUser(app *testkit.App, name string) int64 {
	return app.Admin().Post("/admin/api/users", JSON{"email": name + "@example.com"}).Want(201).Int("id")
}

// awaitFailure returns the listing once a field of it has this value.
func awaitFailure(t *testing.T, app *testkit.App, field string, want any) *testkit.Response {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(25 * time.Millisecond) {
		list := app.Admin().Get(failed).Want(200)
		if fmt.Sprint(list.Field("deliveries."+field)) == fmt.Sprint(want) || time.Now().After(deadline) {
			return list.WantField("deliveries."+field, want)
		}
	}
}

func retryPath(list *testkit.Response) string {
	return fmt.Sprint(failed, "/", list.Int("deliveries.0.id"), "/retry")
}

// wantQueued compares the event types of all deliveries, sent or not.
func wantQueued(t *testing.T, app *testkit.App, want ...string) {
	t.Helper()
	var got []string
	testkit.Must(t, app.DB.Read(t.Context()).Raw("SELECT args ->> 'type' FROM river_job WHERE kind = 'webhook' ORDER BY id").Scan(&got).Error)
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Fatalf("the queue holds %v, want %v", got, want)
	}
}
