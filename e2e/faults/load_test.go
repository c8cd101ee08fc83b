package faults

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"
)

const (
	regulars  = 3
	stepPause = 100 * time.Millisecond
	// visit is about how long a newcomer takes.
	visit = 12 * stepPause
)

// load is regulars, who keep one session busy throughout, and newcomers, who each
// go once through every flow. Newcomers hash, so they come only when a fault is
// due: a run on busy cores then takes longer, but no more hashes.
type load struct {
	ctx          context.Context
	stop, cancel context.CancelFunc
	clients      sync.WaitGroup
	newcomers    int
}

// startLoad returns once a fault has something of every kind to lose.
func (f *fleet) startLoad() {
	l := &f.load
	l.ctx, l.cancel = context.WithCancel(f.t.Context())
	running, stop := context.WithCancel(l.ctx)
	l.stop = stop
	for range regulars {
		l.clients.Go(func() {
			c := f.newClient(l.ctx)
			defer f.ledger.rest(c)
			for fine := c.do(c.signUp, c.verifyEmail, c.logIn); fine && running.Err() == nil; {
				fine = c.do(c.refresh, c.readProfile, c.refresh, c.refreshTwice, c.readProfile)
			}
		})
	}
	await(f.t, "a login with each second factor", func() bool {
		first, second := f.admit(), f.admit()
		<-first
		<-second
		return f.ledger.count(spentTOTP) > 0 && f.ledger.count(spentRecovery) > 0 || len(f.ledger.violations()) > 0
	})
}

// admit starts a newcomer, and closes the channel when they are through.
func (f *fleet) admit() <-chan struct{} {
	c, through := f.newClient(f.load.ctx), make(chan struct{})
	secondLogin := []func() bool{c.logInWithTOTP, c.logInWithRecoveryCode}[f.load.newcomers%2]
	f.load.newcomers++
	f.load.clients.Go(func() {
		defer close(through)
		defer f.ledger.rest(c)
		c.do(c.signUp, c.verifyEmail, c.logIn, c.enrol, c.refresh, c.logOut, secondLogin, c.refreshTwice, c.readProfile)
	})
	return through
}

// awaitMidVisit returns when a newcomer is at some random step, for a fault to meet.
func (f *fleet) awaitMidVisit() {
	f.admit()
	time.Sleep(rand.N(visit))
}

func (c *client) do(steps ...func() bool) bool {
	for _, step := range steps {
		if !step() || !pause(c.ctx, stepPause) {
			return false
		}
	}
	return true
}

// finish lets every client complete what it has begun.
func (l *load) finish() {
	l.stop()
	l.clients.Wait()
}

func (l *load) abort() {
	l.cancel()
	l.clients.Wait()
}
