package latchkey_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/latchkey-auth/latchkey"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
)

func TestTheGuardTakesTheLegacyCookie(t *testing.T) {
	app := testkit.Start(t, database.SQLite, "LEGACY_LOGIN=form")
	cookie := app.Post("/login", url.Values{"email": {app.NewUser("ada").Email}, "password": {testkit.Password}}).Cookie("Bearer")
	server, err := latchkey.New(t.Context(), app.Config, latchkey.Options{Now: app.Clock.Now})
	testkit.Must(t, err)
	defer server.Close()

	request, answer := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil), httptest.NewRecorder()
	request.AddCookie(cookie)
	server.Guard().Require()(http.NotFoundHandler()).ServeHTTP(answer, request)
	if answer.Code != http.StatusNotFound {
		t.Errorf("status %d: %s", answer.Code, answer.Body)
	}
}
