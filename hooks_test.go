package latchkey_test

import (
	"bytes"
	"context"
	"fmt"
	"net/url"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/latchkey-auth/latchkey"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

const reason = "Ask <b>Grace</b> first."

func TestSignupHookHidesWhichAddressesAreTaken(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app = app.ReplicaWith(latchkey.Options{BeforeSignup: func(_ context.Context, signup latchkey.Signup) error {
			return latchkey.Refuse(reason + signup.Method)
		}})
		app.NewUser("ada")
		free := app.Post("/signup", signup("grace")).WantCode(403, "signup_refused").WantField("msg", reason+"pwd")
		if taken := app.Post("/signup", signup("ada")); !bytes.Equal(taken.Body, free.Body) {
			t.Errorf("a taken address gets %s", taken.Body)
		}
		app.Post("/signup", JSON{"username": "grace", "email": "grace@example.com"}).WantField("msg", reason+"email")
		app.Post("/account/signup", url.Values{"username": {"grace"}, "email": {"grace@example.com"}, "password": {testkit.Password}}).Want(403).WantText(reason)
		if events := app.Events("signup.refused"); len(events) != 4 {
			t.Errorf("%d refusals were audited, want 4", len(events))
		}
		app.Post("/signup", signup("grace")).Want(429)
		app.Admin().Post("/admin/api/users", signup("grace")).Want(201)
	}, "ENABLE_EMAIL_LOGIN=true", "SIGNUP_MAX_PER_IP=4")
}

func TestLoginHookComesAfterTheFactors(t *testing.T) {
	testkit.Run(t, func(t *testing.T, plain *testkit.App) {
		app := plain.ReplicaWith(latchkey.Options{BeforeLogin: func(_ context.Context, login latchkey.Login) error {
			return latchkey.Refuse(fmt.Sprint(reason, login.Methods))
		}})
		ada, grace := app.NewUser("ada"), app.NewUser("grace")
		plain.EnableMFA(ada)
		app.Post("/login", JSON{"login_field": "grace", "password": "not the password"}).Want(401)
		challenge := app.Post("/login", ada.Credentials()).WantCode(200, "mfa_required").Text("mfa_token")
		app.Post("/mfa/login", JSON{"mfa_token": challenge, "code": app.NextTOTP(ada)}).WantCode(403, "login_refused").WantField("msg", reason+"[pwd otp mfa]")
		app.Post("/account/login/password", url.Values{"login_field": {grace.Username}, "password": {testkit.Password}}).Want(403).WantText(reason)
		if events := app.Events("login.refused"); len(events) != 2 || events[0].Data["reason"] != "hook" || len(app.Events("session.started")) != 1 {
			t.Errorf("the refusals are %v, or a session began", events)
		}
	})
}

func TestAHookThatFailsLetsNobodyIn(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		for _, options := range []latchkey.Options{
			{BeforeLogin: func(context.Context, latchkey.Login) error { return models.ErrNotFound }},
			{BeforeLogin: func(context.Context, latchkey.Login) error { panic("broken") }},
			{UserClaims: func(context.Context, latchkey.User) (map[string]any, error) { return nil, context.DeadlineExceeded }},
		} {
			app.ReplicaWith(options).Post("/login", ada.Credentials()).WantCode(500, "internal_error")
		}
		failing := app.ReplicaWith(latchkey.Options{BeforeSignup: func(context.Context, latchkey.Signup) error { return models.ErrNotFound }})
		failing.Post("/signup", signup("grace")).WantCode(500, "internal_error")
		if events := slices.Concat(app.Events("session.started"), app.Events("user.signed_up")); len(events) > 0 {
			t.Errorf("recorded %v", events)
		}
	})
}

// Inside a transaction each of these writes would wait for ever: on SQLite for
// the one writer, and on PostgreSQL for the user's row.
func TestHooksCanCallTheirServer(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		var calls atomic.Int64
		write := func(changes JSON) error {
			calls.Add(1)
			if response := app.Admin().Do("PATCH", fmt.Sprint("/admin/api/users/", ada.ID), changes); response.Status != 200 {
				return fmt.Errorf("the write got %d", response.Status)
			}
			return nil
		}
		app = app.ReplicaWith(latchkey.Options{
			BeforeSignup: func(context.Context, latchkey.Signup) error { return write(JSON{"first_name": "Ada"}) },
			BeforeLogin:  func(context.Context, latchkey.Login) error { return write(JSON{"roles": []string{"editor"}}) },
			UserClaims: func(_ context.Context, user latchkey.User) (map[string]any, error) {
				return JSON{"roles": user.Roles, "sub": "forged"}, write(JSON{"last_name": "Lovelace"})
			},
		})
		app.Post("/signup", signup("grace")).Want(201)
		session := app.SessionOf(app.Post("/login", ada.Credentials()).WantField("user", JSON{"roles": []string{"editor"}}))
		app.Refresh(session.Refresh).WantField("user.roles.0", "editor")
		if calls.Load() != 4 || len(app.Events("session.started")) != 1 {
			t.Errorf("%d calls and the sessions %v, want 4 and one", calls.Load(), app.Events("session.started"))
		}
	})
}
