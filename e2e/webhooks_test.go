package e2e

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
)

func TestTheStandardWebhooksLibraryVerifiesADelivery(t *testing.T) {
	t.Parallel()
	needNode(t, "testdata")
	type delivery struct {
		body    string
		headers map[string]string
	}
	received := make(chan delivery, 1)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		headers := map[string]string{}
		for name := range r.Header {
			headers[name] = r.Header.Get(name)
		}
		received <- delivery{string(body), headers}
	}))
	defer receiver.Close()

	site := proctest.New(t, "ADMIN_API_KEY="+testkit.AdminAPIKey)
	site.Start()
	admin := site.Client().WithToken(testkit.AdminAPIKey)
	old := admin.Post("/admin/api/webhooks", testkit.JSON{"url": receiver.URL}).Want(201).Text("secret")
	current := admin.Post("/admin/api/webhooks/1/rotate-secret", nil).Want(200).Text("secret")
	site.Client().Post("/signup", ada).Want(201)
	var got delivery
	select {
	case got = <-received:
	case <-time.After(20 * time.Second):
		t.Fatal("no delivery came")
	}

	input, err := json.Marshal([]testkit.JSON{
		{"secret": current, "headers": got.headers, "body": got.body},
		{"secret": old, "headers": got.headers, "body": got.body},
		{"secret": current, "headers": got.headers, "body": strings.Replace(got.body, `"user_id":1`, `"user_id":2`, 1)},
	})
	testkit.Must(t, err)
	command := exec.CommandContext(t.Context(), "node", "--import=tsx", "testdata/verify-webhook.ts")
	command.Stdin, command.Stderr = bytes.NewReader(input), t.Output()
	output, err := command.Output()
	testkit.Must(t, err)
	if want := "user.signed_up\nuser.signed_up\nNo matching signature found\n"; string(output) != want {
		t.Errorf("the library says %q, want %q", output, want)
	}
}
