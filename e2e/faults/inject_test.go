package faults

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

// prompt is for all of an outage's requests to one replica together. It is
// generous if only the first waits, and too short if each waits for a timeout.
const prompt = 15 * time.Second

// Each fault lasts until the load has run into it.

func killReplicas(f *fleet) {
	for _, r := range f.replicas {
		f.awaitMidVisit()
		for deadline := time.Now().Add(patience); r.inFlight.Load() == 0; time.Sleep(200 * time.Microsecond) {
			if time.Now().After(deadline) {
				f.t.Fatal("no request reached the replica")
			}
		}
		r.process.Kill()
		f.ledger.note(killed)
		f.awaitMore(unanswered)
		r.process = r.site.Start()
		f.awaitMore(rotated)
	}
}

func stopMail(f *fleet) {
	const postponed = "SELECT COALESCE(MAX(id), 0) FROM river_job WHERE metadata ->> 'last_error' IS NOT NULL"
	before := f.stored(postponed)[0]
	f.mail.Stop()
	f.admit()
	await(f.t, "a delivery to fail", func() bool { return f.stored(postponed)[0] > before })
	f.mail.Restart(f.t)
}

// rotateKeys publishes nothing ahead, so replicas meet tokens of a key they lack.
func rotateKeys(f *fleet) {
	f.awaitMidVisit()
	if output, code := f.replicas[0].site.Run("keys", "rotate", "--delay", "0s"); code != 0 {
		f.t.Fatalf("keys rotate: %s", output)
	}
	var keyID string
	testkit.Must(f.t, f.db.Read(f.t.Context()).Raw("SELECT id FROM signing_keys ORDER BY signs_from DESC LIMIT 1").Scan(&keyID).Error)
	f.awaitMore(signedWith(keyID))
}

// hurryRescue moves the job queue's clock past the wait for a dead worker and a
// dead leader, which takes up to a minute. The rescue itself is the queue's own.
func hurryRescue(f *fleet) {
	f.stored("UPDATE river_job SET attempted_at = '2000-01-01 00:00:00' WHERE state = 'running' RETURNING id")
	f.stored("DELETE FROM river_leader RETURNING 1") // a new leader begins with a rescue
}

// outage takes the database away, and asks every replica for each flow meanwhile.
func outage(f *fleet, name string, begin, end func()) {
	c, stranger := f.newClient(f.t.Context()), f.newClient(f.t.Context())
	defer f.ledger.rest(c)
	if !c.do(c.signUp, c.verifyEmail, c.logIn) {
		f.t.Fatal("could not log in before the outage")
	}
	f.awaitMidVisit()
	refusedBefore := f.ledger.count(unavailable)
	begin()
	var waits []time.Duration
	for _, r := range f.replicas {
		ctx, cancel := context.WithTimeout(c.ctx, prompt)
		for _, in := range []request{
			{route: "POST /login", body: c.credentials()},
			c.current().profileRequest(), c.current().refreshRequest(), c.current().logoutRequest(),
			{route: "POST /verify/email", body: testkit.JSON{"email": c.email, "code": c.mailedCode}},
			{route: "GET /readyz"},
		} {
			waits = append(waits, timed(func() { c.want(http.StatusServiceUnavailable, f.send(ctx, r, in), wrongAnswer) }))
		}
		cancel()
		// It hashes before it needs the database, which takes long on busy cores.
		c.want(http.StatusServiceUnavailable, f.send(c.ctx, r, request{route: "POST /signup", body: stranger.profile()}), wrongAnswer)
	}
	await(f.t, "the load to meet the outage", func() bool { return f.ledger.count(unavailable) > refusedBefore })
	end()
	recovery := timed(func() { c.refresh() })
	f.t.Logf("%s: first 503 in %s, later ones within %s, serving again after %s", name, waits[0], slices.Max(waits[1:]), recovery)
}

func timed(work func()) time.Duration {
	began := time.Now()
	work()
	return time.Since(began).Round(time.Millisecond)
}
