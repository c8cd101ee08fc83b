package main

import (
	"fmt"
	"net/http/httptest"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestGuardedRoutesFollowTheDatabase(t *testing.T) {
	app := testkit.Start(t, database.SQLite).ReplicaWith(options(), "PUBLIC_URL=http://example.com/auth")
	router := routes(app.Server)
	host := httptest.NewServer(router)
	defer host.Close()
	auth := testkit.NewClient(t, host.URL+"/auth")
	want := func(token, path string, status int) {
		t.Helper()
		request, response := httptest.NewRequestWithContext(t.Context(), "GET", path, nil), httptest.NewRecorder()
		request.Header.Set("Cookie", "access_token="+token)
		if router.ServeHTTP(response, request); response.Code != status {
			t.Fatalf("GET %s: %d %s, want %d", path, response.Code, response.Body, status)
		}
	}

	auth.Post("/signup", testkit.JSON{"email": "eve@example.org", "username": "eve", "password": testkit.Password}).WantCode(403, "signup_refused")
	ada := app.NewUser("ada")
	acme := app.NewOrganization("Acme", ada)
	token := auth.Post("/login", ada.Credentials()).WantField("user.name", "ada").Text("access_token")
	want("", "/hello", 401)
	want(token, "/hello", 200)
	want(token, fmt.Sprint("/orgs/", acme), 200)
	want(token, fmt.Sprint("/orgs/", acme+1), 403)

	want(token, "/drafts", 403)
	app.Admin().Do("PATCH", fmt.Sprint("/admin/api/users/", ada.ID), testkit.JSON{"roles": []string{"editor"}}).Want(200)
	want(token, "/drafts", 200)

	want(token, "/billing", 403)
	app.EnableMFA(ada)
	token = app.Login(ada).Access
	want(token, "/billing", 200)
	app.Admin().Do("DELETE", fmt.Sprint("/admin/api/users/", ada.ID, "/mfa"), nil).Want(200)
	token = app.Login(&testkit.User{Username: "ada"}).Access
	want(token, "/billing", 403)

	auth.WithToken(token).Post("/logout", testkit.JSON{}).Want(200)
	want(token, "/hello", 401)
}
