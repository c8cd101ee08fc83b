package faults

import (
	"context"
	"net/http"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

// prompt is less than any of the server's own timeouts, so waiting for one fails.
const prompt = 4 * time.Second

// Each fault lasts until the load has run into it.

func killReplicas(f *fleet) {
	for _, r := range f.replicas {
		for deadline := time.Now().Add(patience); r.inFlight.Load() == 0; time.Sleep(200 * time.Microsecond) {
			if time.Now().After(deadline) {
				f.t.Fatal("no request reached the replica")
			}
		}
		r.process.Kill()
		f.awaitMore(unanswered)
		r.process = r.site.Start()
		f.awaitMore(rotated)
	}
}

func stopMail(f *fleet) {
	const postponed = "SELECT COALESCE(MAX(id), 0) FROM river_job WHERE metadata ->> 'last_error' IS NOT NULL"
	before := f.stored(postponed)[0]
	f.mail.Stop()
	f.awaitMore(signedUp)
	await(f.t, "a delivery to fail", func() bool { return f.stored(postponed)[0] > before })
	f.mail.Restart(f.t)
}

// rotateKeys publishes nothing ahead, so replicas meet tokens of a key they lack.
func rotateKeys(f *fleet) {
	if output, code := f.replicas[0].site.Run("keys", "rotate", "--delay", "0s"); code != 0 {
		f.t.Fatalf("keys rotate: %s", output)
	}
	var keyID string
	testkit.Must(f.t, f.db.Read(f.t.Context()).Raw("SELECT id FROM signing_keys ORDER BY signs_from DESC LIMIT 1").Scan(&keyID).Error)
	f.awaitMore(signedWith(keyID))
}

// outage takes the database away, and asks every replica for each flow meanwhile.
func outage(f *fleet, begin, end func()) {
	c, stranger := f.newClient(f.t.Context()), f.newClient(f.t.Context())
	defer f.ledger.rest(c)
	if !c.do(c.signUp, c.verifyEmail, c.logIn) {
		f.t.Fatal("could not log in before the outage")
	}
	begin()
	f.awaitMore(unavailable)
	for _, r := range f.replicas {
		for _, in := range []request{
			c.current().profileRequest(), c.current().refreshRequest(), c.current().logoutRequest(),
			{route: "POST /login", body: c.credentials()},
			{route: "POST /signup", body: stranger.profile()},
			{route: "POST /verify/email", body: testkit.JSON{"email": c.email, "code": c.mailedCode}},
			{route: "GET /readyz"},
		} {
			ctx, cancel := context.WithTimeout(c.ctx, prompt)
			c.want(http.StatusServiceUnavailable, f.send(ctx, r, in), wrongAnswer)
			cancel()
		}
	}
	end()
}
