package faults

import (
	"net/http"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

// check holds the installation to what it told the clients that have finished,
// and returns them for checkMail.
func check(f *fleet) []*client {
	clients := f.ledger.takeResting()
	for _, c := range clients {
		if !c.registered {
			continue
		}
		if len(c.stored("SELECT id FROM users WHERE email = ? AND (email_verified OR ?)", c.email, c.mailedCode == "")) == 0 {
			f.ledger.report(lostSignup, "%s is missing, or no longer verified", c.name)
		}
		for _, s := range c.sessions {
			c.checkSession(s)
		}
		c.replayCodes()
	}
	return clients
}

func checkMail(clients []*client, limit time.Duration) {
	deadline := time.Now().Add(limit)
	for _, c := range clients {
		if !within(time.Until(deadline), c.hasAllMail) {
			c.ledger.report(lostMail, "%s lacks a mail", c.name)
		}
	}
}

func (c *client) checkSession(s *session) {
	stored := c.stored("SELECT generation FROM sessions WHERE id = ?", s.id)
	if s.ended {
		c.ledger.note(checkedEnded)
		if len(stored) > 0 {
			c.ledger.report(revived, "%s: the session is still stored", c.name)
		}
		c.want(http.StatusUnauthorized, c.call(c.ctx, s.profileRequest()), revived)
		c.want(http.StatusUnauthorized, c.call(c.ctx, s.refreshRequest()), revived)
		return
	}
	c.ledger.note(checkedLive)
	// The row is read too, because the retry window lets more than one token refresh.
	if len(stored) > 0 && stored[0] != s.generation {
		c.ledger.report(lostRotation, "%s holds generation %d, and %d is stored", c.name, s.generation, stored[0])
	}
	c.want(http.StatusOK, c.call(c.ctx, s.profileRequest()), thrownOut)
	c.want(http.StatusOK, c.call(c.ctx, s.refreshRequest()), thrownOut)
}

func (c *client) replayCodes() {
	if c.mailedCode != "" {
		c.ledger.note(replayedMailed)
		c.want(http.StatusBadRequest, c.post("/verify/email", "", testkit.JSON{"email": c.email, "code": c.mailedCode}), spentTwice)
	}
	// A TOTP code that is out of date would be refused anyway, and prove nothing.
	if c.totpCode != "" && totp.Validate(c.totpCode, c.totpKey) {
		c.replaySecondFactor(c.totpCode, replayedTOTP)
	}
	if c.recoveryCode != "" {
		c.replaySecondFactor(c.recoveryCode, replayedRecovery)
	}
}

func (c *client) replaySecondFactor(code string, kind event) {
	if got, asked := c.offerSecondFactor(code); asked {
		c.ledger.note(kind)
		c.want(http.StatusUnauthorized, got, spentTwice)
	}
}

// hasAllMail counts subjects, because a mail may arrive twice. A signup, turning
// MFA on and using a recovery code each send one.
func (c *client) hasAllMail() bool {
	subjects := map[string]bool{}
	for _, message := range c.mail.All(c.email) {
		subjects[message.Subject] = true
	}
	due := 0
	for _, happened := range []bool{c.registered, c.totpKey != "", c.recoveryCode != ""} {
		if happened {
			due++
		}
	}
	return len(subjects) >= due
}
