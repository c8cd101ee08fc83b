package token_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/token"
)

// reload is longer than a replica keeps its view of the keys.
const reload = 6 * time.Second

func TestMain(m *testing.M) { testkit.Main(m) }

func keyID(t *testing.T, session *testkit.Session) string {
	t.Helper()
	parsed, _, err := jwt.NewParser().ParseUnverified(session.Access, jwt.MapClaims{})
	testkit.Must(t, err)
	return parsed.Header["kid"].(string)
}

// wantKeys checks what each replica publishes and signs with, and that the
// session lives on through both.
func wantKeys(t *testing.T, replicas []*testkit.App, session *testkit.Session, signing string, published ...string) {
	t.Helper()
	for i, replica := range replicas {
		var got []string
		for _, key := range replica.Get("/.well-known/jwks.json").Want(200).List("keys") {
			got = append(got, key.(map[string]any)["kid"].(string))
		}
		*session = *replica.SessionOf(replica.Refresh(session.Refresh))
		if !slices.Equal(got, published) || keyID(t, session) != signing {
			t.Fatalf("replica %d publishes %v and signs with %s, want %v and %s", i, got, keyID(t, session), published, signing)
		}
		replicas[1-i].WithToken(session.Access).Get("/me").Want(200)
	}
}

func TestRotationLogsNobodyOut(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		replicas, set := []*testkit.App{app, app.Replica()}, app.Services()
		wantStored := func(want int64) {
			t.Helper()
			var count int64
			testkit.Must(t, set.Purge(t.Context()))
			testkit.Must(t, app.DB.Read(t.Context()).Table("signing_keys").Count(&count).Error)
			if count != want {
				t.Fatalf("%d keys outlive a purge, want %d", count, want)
			}
		}
		session := app.Login(app.NewUser("ada"))
		old := keyID(t, session)
		next, err := set.Admin.RotateSigningKey(t.Context(), token.Rotation{Delay: token.PublishAhead})
		testkit.Must(t, err)

		app.Clock.Advance(reload)
		wantKeys(t, replicas, session, old, old, next.ID)
		app.Clock.Set(next.SignsFrom.Add(-time.Second))
		wantKeys(t, replicas, session, old, old, next.ID)
		lastOld := session.Access
		app.Clock.Set(next.SignsFrom)
		wantKeys(t, replicas, session, next.ID, old, next.ID)

		app.Clock.Advance(app.Config.Tokens.AccessTTL - 2*time.Second)
		wantStored(2)
		for _, replica := range replicas {
			replica.WithToken(lastOld).Get("/me").Want(200)
		}
		app.Clock.Advance(time.Minute + reload)
		wantKeys(t, replicas, session, next.ID, next.ID)
		wantStored(1)
		wantKeys(t, replicas, session, next.ID, next.ID)
	})
}

func TestRevokingVoidsAccessTokensButNoSession(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		replicas := []*testkit.App{app, app.Replica()}
		session := app.Login(app.NewUser("ada"))
		next, err := app.Services().Admin.RotateSigningKey(t.Context(), token.Rotation{Delay: token.PublishAhead, Revoke: true})
		testkit.Must(t, err)
		app.Clock.Advance(reload)
		for _, replica := range replicas {
			replica.WithToken(session.Access).Get("/me").Want(401)
		}
		wantKeys(t, replicas, session, next.ID, next.ID)
	})
}

func TestRevokingReachesServersWithAnotherAlgorithm(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		session := app.Login(app.NewUser("ada"))
		_, err := app.Replica("JWT_ALGORITHM=EdDSA").Services().Admin.RotateSigningKey(t.Context(), token.Rotation{Revoke: true})
		testkit.Must(t, err)
		app.Clock.Advance(reload)
		session.Get("/me").Want(401)
		app.SessionOf(app.Refresh(session.Refresh)).Get("/me").Want(200)
	})
}

func TestRotationIsRefused(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite)
	if _, err := app.Services().Admin.RotateSigningKey(t.Context(), token.Rotation{Delay: -time.Hour}); err == nil {
		t.Error("a key was dated back")
	}
	shared := app.Replica("JWT_ALGORITHM=HS256", "JWT_SECRET="+strings.Repeat("j", 32))
	if _, err := shared.Services().Admin.RotateSigningKey(t.Context(), token.Rotation{}); err == nil || !strings.Contains(err.Error(), "JWT_SECRET") {
		t.Errorf("got %v, want a refusal that names JWT_SECRET", err)
	}
	if events := app.Events("keys.rotated"); len(events) > 0 {
		t.Errorf("a refusal was audited as a rotation: %v", events)
	}
}
