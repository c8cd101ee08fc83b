package latchkey_test

import (
	"cmp"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
)

func TestEverythingFollowsThePrefix(t *testing.T) {
	t.Parallel()
	const prefix = "/account" // also the start of the hosted pages' routes
	app := testkit.Start(t, database.SQLite, "PUBLIC_URL=https://example.com"+prefix)
	ada := app.NewUser("ada")
	mux, engine := http.NewServeMux(), gin.New()
	mux.Handle(prefix+"/", app.Server)
	engine.Any(prefix+"/*path", gin.WrapH(app.Server))
	for name, handler := range map[string]http.Handler{"mux": mux, "Gin": engine, "StripPrefix": http.StripPrefix(prefix, app.Server)} {
		t.Run(name, func(t *testing.T) {
			host := httptest.NewServer(handler)
			defer host.Close()
			client := testkit.NewClient(t, host.URL+prefix)
			client.WithToken(client.Post("/login", ada.Credentials()).Text("access_token")).Get("/me").WantField("id", ada.ID)
			client.Get("/docs").Want(200)
			client.Get("/docs/swagger-ui.css").Want(200)
			if page := client.Get("/account/login").Want(200); !strings.Contains(string(page.Body), `action="/account/account/login`) {
				t.Errorf("the form leaves the prefix: %s", page.Body)
			}
			if to := client.Get("/admin").Want(303).Header.Get("Location"); to != "/account/account/login?next=admin" {
				t.Errorf("the redirect goes to %s", to)
			}
		})
	}
	app.Get("/accountme").Want(404)
	app.Post("/password/reset", JSON{"email": ada.Email}).Want(200) // as a proxy that strips sends it
	for mail := app.Mail.Next(t, ada.Email); ; mail = app.Mail.Next(t, ada.Email) {
		if strings.Contains(mail.Link(), "token=") {
			if !strings.HasPrefix(mail.Link(), "https://example.com/account/account/reset?") {
				t.Errorf("the mail links to %s", mail.Link())
			}
			return
		}
	}
}

func TestOnlyTheAccessCookieLeavesThePrefix(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite, "PUBLIC_URL=https://example.com/auth", "COOKIE_DEVICE_NAME=__Host-device")
	paths := map[string]string{"access_token": "/", "refresh_token": "/auth", "mfa_token": "/auth", "__Host-device": "/"}
	login := app.Post("/login", app.NewUser("ada").Credentials()).Want(200)
	logout := app.WithToken(login.Text("access_token")).Post("/logout", JSON{}).Want(200)
	seen := map[string]bool{}
	for _, cookie := range append(login.Cookies, logout.Cookies...) {
		if seen[cookie.Name] = true; cookie.Path != paths[cookie.Name] {
			t.Errorf("%s has the path %s, want %s", cookie.Name, cookie.Path, paths[cookie.Name])
		}
	}
	if len(seen) != len(paths) {
		t.Errorf("saw only %v", seen)
	}
}

func TestTheRootLeadsToTheDocs(t *testing.T) {
	t.Parallel()
	plain := testkit.Start(t, database.SQLite)
	prefixed := plain.Replica("PUBLIC_URL=https://example.com/auth").Server
	for _, c := range []struct {
		handler http.Handler
		prefix  string
	}{{plain.Server, ""}, {prefixed, "/auth"}, {http.StripPrefix("/auth", prefixed), "/auth"}} {
		for _, path := range []string{"", "/", "/docs/"} {
			response := httptest.NewRecorder()
			c.handler.ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodGet, cmp.Or(c.prefix+path, "/"), nil))
			if to := response.Header().Get("Location"); response.Code != http.StatusFound || to != c.prefix+"/docs" {
				t.Errorf("%s%s answers %d %s", c.prefix, path, response.Code, to)
			}
		}
	}
}
