package verify_test

import (
	"errors"
	"log/slog"
	"maps"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/token"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/verify"
)

const apiKey, secret = "a-verifier-key-for-tests-0123456789abcdef", "a-jwt-secret-for-tests-0123456789abcdef"

func TestMain(m *testing.M) { testkit.Main(m) }

// line is the network to Latchkey, which a test can cut.
type line struct {
	cut   atomic.Bool
	calls atomic.Int64
}

func (l *line) RoundTrip(r *http.Request) (*http.Response, error) {
	l.calls.Add(1)
	if l.cut.Load() {
		return nil, errors.New("the line is cut")
	}
	return http.DefaultTransport.RoundTrip(r)
}

func open(t *testing.T, app *testkit.App, network *line, cfg verify.Config) *verify.Verifier {
	t.Helper()
	cfg.URL, cfg.Now, cfg.HTTPClient, cfg.Logger = app.URL, app.Clock.Now, &http.Client{Transport: network}, slog.New(slog.DiscardHandler)
	verifier, err := verify.New(t.Context(), cfg)
	testkit.Must(t, err)
	t.Cleanup(func() { testkit.Must(t, verifier.Close()) })
	return verifier
}

func want(t *testing.T, verifier *verify.Verifier, token string, wanted error) {
	t.Helper()
	if _, err := verifier.Authenticate(t.Context(), token); !errors.Is(err, wanted) {
		t.Fatalf("got %v, want %v", err, wanted)
	}
}

// await is want for what the background work brings about. The clock stands still meanwhile.
func await(t *testing.T, verifier *verify.Verifier, token string, wanted error) {
	t.Helper()
	for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if _, err := verifier.Authenticate(t.Context(), token); errors.Is(err, wanted) {
			return
		}
	}
	want(t, verifier, token, wanted)
}

func TestIdentityUnderEveryAlgorithm(t *testing.T) {
	t.Parallel()
	for _, cfg := range []verify.Config{{Algorithm: "ES256"}, {Algorithm: "EdDSA"}, {Algorithm: "RS256"}, {Algorithm: "HS256", Secret: secret}} {
		app := testkit.Start(t, database.SQLite, "USER_CLAIM_SERIALIZER=username,roles", "JWT_ALGORITHM="+cfg.Algorithm, "JWT_SECRET="+cfg.Secret)
		ada := app.NewUser("ada", func(u *models.User) { u.Roles = models.Strings{"editor"} })
		app.EnableMFA(ada)
		acme := app.NewOrganization("Acme", ada)
		session, verifier := app.Login(ada), open(t, app, &line{}, cfg)
		who, err := verifier.Authenticate(t.Context(), session.Access)
		testkit.Must(t, err)
		if who.UserID != ada.ID || !who.MFA || who.OrganizationID != acme || who.OrganizationRole != "member" ||
			who.Claims["username"] != "ada" || verify.Role("editor")(nil, who) != nil {
			t.Errorf("%s: %+v", cfg.Algorithm, who)
		}
		for _, bad := range []string{"", session.Refresh, session.Device, session.Access + "AAAA"} {
			want(t, verifier, bad, verify.ErrInvalidToken)
		}
	}
}

func TestEveryClaimIsEnforced(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite, "JWT_ALGORITHM=HS256", "JWT_SECRET="+secret)
	access, verifier := app.Login(app.NewUser("ada")).Access, open(t, app, &line{}, verify.Config{Secret: secret})
	sign := func(method jwt.SigningMethod, typ string, changes jwt.MapClaims) string {
		claims := testkit.Claims(t, access)
		maps.Copy(claims, changes)
		maps.DeleteFunc(claims, func(_ string, value any) bool { return value == nil })
		unsigned := jwt.NewWithClaims(method, claims)
		unsigned.Header["typ"] = typ
		signed, err := unsigned.SignedString([]byte(secret))
		testkit.Must(t, err)
		return signed
	}
	want(t, verifier, sign(jwt.SigningMethodHS256, "at+jwt", nil), nil)
	want(t, verifier, sign(jwt.SigningMethodHS256, "JWT", nil), verify.ErrInvalidToken)
	want(t, verifier, sign(jwt.SigningMethodHS512, "at+jwt", nil), verify.ErrInvalidToken)
	for _, changes := range []jwt.MapClaims{{"iss": "other"}, {"aud": "other"}, {"aud": nil}, {"exp": nil}, {"exp": app.Clock.Now().Unix()}, {"sub": "ada"}, {"sid": nil}} {
		want(t, verifier, sign(jwt.SigningMethodHS256, "at+jwt", changes), verify.ErrInvalidToken)
	}

	who, err := verifier.Authenticate(t.Context(), access)
	testkit.Must(t, err)
	if err := verify.Role("editor")(nil, who); !errors.Is(err, verify.ErrForbidden) || !strings.Contains(err.Error(), "USER_CLAIM_SERIALIZER") {
		t.Errorf("a token with no roles claim gives %v", err)
	}
}

func TestKeysFollowRotation(t *testing.T) {
	t.Parallel()
	app, network := testkit.Start(t, database.SQLite), &line{}
	ada, keys := app.NewUser("ada"), app.Services().SigningKeys
	rotate := func(rotation token.Rotation) string {
		app.Clock.Advance(time.Millisecond) // or the new key ties with the old for which is later
		testkit.Must(t, app.DB.Tx(t.Context(), func(tx *database.Tx) error {
			_, err := keys.Rotate(tx, rotation)
			return err
		}))
		app.Clock.Advance(6 * time.Second)
		return app.Login(ada).Access
	}
	first, verifier := app.Login(ada).Access, open(t, app, network, verify.Config{})
	second := rotate(token.Rotation{})
	want(t, verifier, second, nil)
	want(t, verifier, first, nil)

	stranger := testkit.Start(t, database.SQLite)
	unknown := stranger.Login(stranger.NewUser("bob")).Access
	app.Clock.Advance(time.Second)
	for range 20 {
		want(t, verifier, unknown, verify.ErrInvalidToken)
	}
	if calls := network.calls.Load(); calls != 3 {
		t.Errorf("%d fetches, want one at the start, one for the new key and one for the unknown", calls)
	}

	third := rotate(token.Rotation{Revoke: true})
	app.Clock.Advance(time.Minute)
	await(t, verifier, second, verify.ErrInvalidToken)
	want(t, verifier, third, nil)

	network.cut.Store(true)
	app.Clock.Advance(time.Second)
	want(t, verifier, unknown, verify.ErrUnavailable)
	want(t, verifier, third, nil)
}

func TestLogoutsAndOutages(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada, network := app.NewUser("ada"), &line{}
		early, late, duringOutage, kept := app.Login(ada), app.Login(ada), app.Login(ada), app.Login(ada)
		early.Post("/logout", nil).Want(200)

		network.cut.Store(true)
		verifier := open(t, app, network, verify.Config{APIKey: apiKey})
		patient := open(t, app, network, verify.Config{APIKey: apiKey, MaxOutage: time.Hour})
		want(t, patient, kept.Access, verify.ErrUnavailable)
		mend := func() {
			network.cut.Store(false)
			for tries := 0; tries < 50 && errors.Join(verifier.Ready(), patient.Ready()) != nil; tries++ {
				app.Clock.Advance(time.Second)
				time.Sleep(300 * time.Millisecond)
			}
		}
		mend()
		want(t, verifier, late.Access, nil)
		want(t, verifier, early.Access, verify.ErrInvalidToken)

		late.Post("/logout", nil).Want(200)
		app.Clock.Advance(time.Second)
		await(t, verifier, late.Access, verify.ErrInvalidToken)

		network.cut.Store(true)
		app.Clock.Advance(59 * time.Second)
		want(t, verifier, kept.Access, nil)
		app.Clock.Advance(4 * time.Second)
		want(t, verifier, kept.Access, verify.ErrUnavailable)
		want(t, patient, kept.Access, nil)
		want(t, verifier, late.Access, verify.ErrUnavailable)

		duringOutage.Post("/logout", nil).Want(200)
		mend()
		want(t, verifier, kept.Access, nil)
		want(t, verifier, duringOutage.Access, verify.ErrInvalidToken)

		testkit.Must(t, verifier.Close())
		want(t, verifier, kept.Access, verify.ErrUnavailable)
	}, "VERIFIER_API_KEY="+apiKey)
}

func TestMistakesFailAtTheStart(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite, "VERIFIER_API_KEY="+apiKey)
	for hint, cfg := range map[string]verify.Config{
		"Config.URL":       {},
		"VERIFIER_API_KEY": {URL: app.URL, APIKey: testkit.AdminAPIKey},
		"JWT_ALGORITHM":    {URL: app.URL, Algorithm: "RS256"},
		"Config.Algorithm": {URL: app.URL, Algorithm: "none"},
		"Config.Secret":    {URL: app.URL, Algorithm: "HS256"},
	} {
		cfg.Logger = slog.New(slog.DiscardHandler)
		if _, err := verify.New(t.Context(), cfg); err == nil || !strings.Contains(err.Error(), hint) {
			t.Errorf("got %v, want an error that names %s", err, hint)
		}
	}
}
