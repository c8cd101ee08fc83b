package faults

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
)

// event is something that is counted.
type event string

const (
	signedUp        event = "signups"
	spentMailed     event = "mailed codes"
	loggedIn        event = "logins"
	spentTOTP       event = "TOTP logins"
	spentRecovery   event = "recovery logins"
	rotated         event = "refreshes"
	repeatedRefresh event = "refreshes repeated"
	readProfile     event = "profile reads"
	loggedOut       event = "logouts"

	killed      event = "kills"
	unanswered  event = "requests unanswered"
	unavailable event = "answers of 503"
	inDoubt     event = "codes spent without a reply"

	checkedLive      event = "live sessions checked"
	checkedEnded     event = "ended sessions checked"
	replayedMailed   event = "mailed codes replayed"
	replayedTOTP     event = "TOTP codes replayed"
	replayedRecovery event = "recovery codes replayed"
)

func signedWith(keyID string) event { return event("tokens of key " + keyID) }

// guarantee names a way in which a promise was broken.
type guarantee string

const (
	lostSignup   guarantee = "signup lost"
	lostRotation guarantee = "rotation lost"
	lostMail     guarantee = "mail lost"
	thrownOut    guarantee = "honest client logged out"
	revived      guarantee = "ended session alive"
	spentTwice   guarantee = "code accepted twice"
	wrongAnswer  guarantee = "wrong answer"
)

type violation struct {
	broken guarantee
	detail string
}

// ledger is what the clients were told.
type ledger struct {
	mu     sync.Mutex
	counts map[event]int
	found  []violation
	// resting holds the clients that have finished and are not yet checked.
	resting []*client
}

func (l *ledger) note(e event) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.counts[e]++
}

func (l *ledger) count(e event) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.counts[e]
}

func (l *ledger) report(broken guarantee, format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.found = append(l.found, violation{broken, fmt.Sprintf(format, args...)})
}

func (l *ledger) violations() []violation {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.found)
}

func (l *ledger) rest(c *client) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.resting = append(l.resting, c)
}

func (l *ledger) takeResting() (clients []*client) {
	l.mu.Lock()
	defer l.mu.Unlock()
	clients, l.resting = l.resting, nil
	return clients
}

func (l *ledger) summary() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	var parts []string
	for _, e := range slices.Sorted(maps.Keys(l.counts)) {
		if !strings.HasPrefix(string(e), string(signedWith(""))) {
			parts = append(parts, fmt.Sprintf("%d %s", l.counts[e], e))
		}
	}
	return strings.Join(parts, ", ")
}
