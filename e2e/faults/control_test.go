package faults

import (
	"slices"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

// onAnAsynchronousStandby takes the guarantee away, to show that the checker notices.
func onAnAsynchronousStandby(t *testing.T, template *dbtest.Cluster) {
	pair := newPair(t, template)
	f := newFleet(t, 1, pair.url())
	refresher, leaver, recoverer, newcomer := f.newClient(t.Context()), f.newClient(t.Context()), f.newClient(t.Context()), f.newClient(t.Context())
	for _, c := range []*client{refresher, leaver, recoverer} {
		c.do(c.signUp, c.verifyEmail, c.logIn)
	}
	recoverer.do(recoverer.enrol)
	pair.replicate()

	testkit.Must(t, pair.standby.Crash())
	f.mail.Stop()
	acknowledged := refresher.refresh() && leaver.logOut() && recoverer.logInWithRecoveryCode() && newcomer.signUp()
	if found := f.ledger.violations(); !acknowledged || len(found) > 0 {
		t.Fatalf("before the failover: %v", found)
	}
	pair.stopPrimary()
	f.mail.Restart(t)
	testkit.Must(t, pair.standby.Start(serverOptions))
	pair.promote()

	for c, losses := range map[*client][]guarantee{
		refresher: {lostRotation, thrownOut}, leaver: {revived}, recoverer: {spentTwice}, newcomer: {lostSignup, lostMail},
	} {
		before := len(f.ledger.violations())
		f.ledger.rest(c)
		checkMail(check(f), 2*time.Second)
		found := f.ledger.violations()[before:]
		t.Logf("reported: %v", found)
		for _, loss := range losses {
			if !slices.ContainsFunc(found, func(v violation) bool { return v.broken == loss }) {
				t.Errorf("%s: the checker missed %q", c.name, loss)
			}
		}
	}
}
