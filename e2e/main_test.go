// Package e2e tests the real binary: how it starts, stops and survives.
package e2e

import (
	"strconv"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
	"github.com/latchkey-auth/latchkey/internal/testkit/smtptest"
)

const email = "ada@example.com"

var ada = testkit.JSON{"username": "ada", "email": email, "login_field": "ada", "password": testkit.Password}

func TestMain(m *testing.M) { testkit.Main(m) }

// mailingSite can be a replica of another, and sends its mail to a server.
func mailingSite(t *testing.T, mail *smtptest.Server) *proctest.Site {
	t.Helper()
	return proctest.New(t, "SECRET_KEY="+testkit.SecretKey, "PUBLIC_URL=https://auth.example.com",
		"SMTP_HOST="+mail.Host, "SMTP_PORT="+strconv.Itoa(mail.Port), "SMTP_TLS=none")
}

// finishSignup verifies Ada's address, logs her in and returns the tokens.
func finishSignup(client *testkit.Client, code string) *testkit.Response {
	client.Post("/verify/email", testkit.JSON{"email": email, "code": code}).Want(200)
	tokens := client.Post("/login", ada).Want(200)
	wantAccess(client, tokens)
	return tokens
}

func wantAccess(client *testkit.Client, tokens *testkit.Response) {
	client.WithToken(tokens.Text("access_token")).Get("/me").Want(200).WantField("email", email)
}

func refresh(client *testkit.Client, tokens *testkit.Response) *testkit.Response {
	return client.Post("/token/refresh", testkit.JSON{"refresh_token": tokens.Text("refresh_token")}).Want(200)
}

func wantCleanExit(t *testing.T, server *proctest.Process) {
	t.Helper()
	if code := server.Wait(); code != 0 || strings.Contains(server.Output(), "level=ERROR") {
		t.Fatalf("exit code %d, want 0 and no error in the log", code)
	}
}
