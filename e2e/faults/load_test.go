package faults

import (
	"context"
	"sync"
	"time"
)

const (
	// Regulars keep one session busy throughout. Newcomers each go once through
	// every flow, and leave their rows at rest for the checker.
	regulars      = 4
	stepPause     = 50 * time.Millisecond
	arrivalPause  = 700 * time.Millisecond
	busyNewcomers = 2
	maxNewcomers  = 2000
)

type load struct {
	clients      sync.WaitGroup
	stop, cancel context.CancelFunc
	turns        chan struct{}
}

func startLoad(f *fleet) *load {
	ctx, cancel := context.WithCancel(f.t.Context())
	running, stop := context.WithCancel(ctx)
	l := &load{stop: stop, cancel: cancel, turns: make(chan struct{}, busyNewcomers)}
	for range regulars {
		l.clients.Go(func() {
			c := f.newClient(ctx)
			defer f.ledger.rest(c)
			for fine := c.do(c.signUp, c.verifyEmail, c.logIn); fine && running.Err() == nil; {
				fine = c.do(c.refresh, c.readProfile, c.refresh, c.refreshTwice, c.readProfile)
			}
		})
	}
	l.clients.Go(func() {
		for i := 0; i < maxNewcomers && pause(running, arrivalPause); i++ {
			c := f.newClient(ctx)
			if !l.inTurn(c, c.signUp) {
				return
			}
			secondLogin := []func() bool{c.logInWithTOTP, c.logInWithRecoveryCode}[i%2]
			l.clients.Go(func() {
				defer f.ledger.rest(c)
				if c.verifyEmail() {
					l.inTurn(c, c.logIn, c.enrol, c.refresh, c.logOut, secondLogin, c.refreshTwice, c.readProfile)
				}
			})
		}
	})
	return l
}

// inTurn bounds the hashing, so that a busy machine gets fewer newcomers and no backlog.
func (l *load) inTurn(c *client, steps ...func() bool) bool {
	l.turns <- struct{}{}
	defer func() { <-l.turns }()
	return c.do(steps...)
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
