package api_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

// modelLandmarks keep a change of the moves from thinning the short walk unnoticed.
var modelLandmarks = []string{
	"login: authentication_failed 401", "login: email_unverified 200", "login: TOTP 200", "verify 400", "reset 200",
	"refresh: current 200", "refresh: parent within the grace 200", "refresh: parent within the retry window 200",
	"refresh: parent too late 401", "refresh: stolen 401", "refresh: dead 401",
	"logout: all=false 200", "POST /password/change 200", "status: disabled 200", "DELETE /me 200",
}

// TestModel takes random steps and compares every answer with a model's. To go further:
//
//	go test ./api -run TestModel -v -rapid.seed=0 -rapid.checks=200
func TestModel(t *testing.T) {
	defaults := map[string]string{"rapid.seed": "40", "rapid.checks": "4", "rapid.steps": "60", "rapid.nofailfile": "true"}
	mustReach := modelLandmarks
	flag.Visit(func(given *flag.Flag) {
		if defaults[given.Name] != "" {
			delete(defaults, given.Name)
			mustReach = nil
		}
	})
	for name, value := range defaults {
		testkit.Must(t, flag.Set(name, value))
	}
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		runs, seen := 0, map[string]int{}
		rapid.Check(t, func(rt *rapid.T) {
			runs++
			w := &modelWalk{T: rt, test: t, app: app, name: fmt.Sprintf("run%d", runs), seen: seen}
			rt.Repeat(map[string]func(*rapid.T){"step": w.step})
			for _, tokens := range w.issued {
				w.checkAccess(tokens)
			}
		})
		for _, outcome := range slices.Sorted(maps.Keys(seen)) {
			t.Logf("%4d %s", seen[outcome], outcome)
		}
		for _, outcome := range mustReach {
			if seen[outcome] == 0 {
				t.Errorf("the default walk no longer reaches %q; choose another seed", outcome)
			}
		}
	},
		"REFRESH_RETRY_WINDOW="+modelRetryWindow.String(), "REFRESH_TOKEN_TTL="+modelIdleLife.String(), "SESSION_MAX_AGE="+modelMaxAge.String(),
		"AUTO_RESEND_EMAIL=false", "EMAIL_RESEND_COOLDOWN=0", "SIGNUP_MAX_PER_IP=0", "RESET_MAX_PER_EMAIL=0", "RESET_MAX_PER_IP=0",
		"LOGIN_MAX_FAILURES_PER_ACCOUNT=0", "LOGIN_MAX_FAILURES_PER_IP=0", "LOGIN_MAX_FAILURES_PER_DEVICE=0")
}

// modelWalk is one run: the life of one address, and all that was ever issued for it.
type modelWalk struct {
	*rapid.T
	test *testing.T
	app  *testkit.App
	name string
	seen map[string]int

	account          *modelAccount
	issued           []modelTokens
	passwords, codes []string
	wrongCodes       int
}

// step weighs the moves by the state, so that a run spends most of its time with a live session.
func (w *modelWalk) step(t *rapid.T) {
	w.T = t
	var moves []func()
	offer := func(weight int, possible bool, move func()) {
		if possible {
			moves = append(moves, slices.Repeat([]func(){move}, weight)...)
		}
	}
	account, hasTokens := w.account, len(w.issued) > 0
	loggedIn := hasTokens && w.issued[len(w.issued)-1].authenticates(w.app.Clock.Now())
	offer(16, loggedIn, w.refresh)
	offer(12, account.replaceable(), w.signUp)
	offer(24, account != nil && !account.verified && w.wrongCodes < 4, w.verify) // five would void the code
	offer(16, account != nil && account.verified && !account.disabled && !loggedIn, w.logIn)
	offer(12, account != nil && account.disabled, w.toggleStatus)
	offer(8, loggedIn, w.loseReply)
	offer(4, true, w.wait)
	offer(4, hasTokens, w.refresh)
	offer(4, hasTokens, func() { w.checkAccess(w.anyTokens()) })
	offer(3, account != nil || hasTokens, w.logIn)
	offer(1, hasTokens, w.logOut)
	offer(2, loggedIn, w.changePassword)
	offer(2, loggedIn, w.toggleMFA)
	offer(1, loggedIn, w.deleteAccount)
	offer(1, account != nil, w.toggleStatus)
	offer(1, true, w.resetPassword)
	offer(1, true, w.signUp)
	moves[w.pick(len(moves))]()
}

// pick is near to uniform, where rapid's integers favour small values. It shrinks to 0.
func (w *modelWalk) pick(count int) int {
	bits := 0
	for _, set := range rapid.SliceOfN(rapid.Bool(), 10, 10).Draw(w.T, "choice") {
		if bits *= 2; set {
			bits++
		}
	}
	return bits % count
}

// recent picks an index below count, more often a late one.
func (w *modelWalk) recent(count int) int {
	return count - 1 - w.pick(min(count, []int{1, 1, 2, 3, count}[w.pick(5)]))
}

func (w *modelWalk) anyTokens() modelTokens { return w.issued[w.recent(len(w.issued))] }

func (w *modelWalk) email() string { return w.name + "@example.com" }

func (w *modelWalk) expect(outcome string, response *testkit.Response, status int) *testkit.Response {
	w.Helper()
	w.Log(outcome)
	w.seen[fmt.Sprint(outcome, " ", status)]++
	if response.Status != status {
		w.Fatalf("%s: status %d, but the model says %d: %.300s", outcome, response.Status, status, response.Body)
	}
	return response
}

func (w *modelWalk) expectField(response *testkit.Response, path string, want any) {
	w.Helper()
	if got := response.Field(path); got != want {
		w.Fatalf("%s is %v, but the model says %v: %.300s", path, got, want, response.Body)
	}
}

func statusIf(granted bool, otherwise int) int {
	if granted {
		return 200
	}
	return otherwise
}
