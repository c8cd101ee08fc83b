package faults

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

// client is an honest user, who remembers what was acknowledged. Each step
// reports whether the user can go on.
type client struct {
	*fleet
	ctx         context.Context
	name, email string

	registered, signupRetried bool
	totpKey                   string
	recoveryCodes             []string
	// The codes that were accepted.
	mailedCode, totpCode, recoveryCode string
	sessions                           []*session
}

func (f *fleet) newClient(ctx context.Context) *client {
	name := fmt.Sprintf("ada%d", f.clients.Add(1))
	return &client{fleet: f, ctx: ctx, name: name, email: name + "@example.com"}
}

func (c *client) post(path, bearer string, body testkit.JSON) reply {
	return c.call(c.ctx, request{"POST " + path, bearer, body})
}

// want reports any other status as a broken guarantee.
func (c *client) want(status int, got reply, broken guarantee) bool {
	if got.status != status && c.ctx.Err() == nil {
		c.ledger.report(broken, "%s: %s, want %d", c.name, got, status)
	}
	return got.status == status
}

// spent is want for a code, which an attempt whose reply was lost may have used up.
func (c *client) spent(got reply) bool {
	if got.retried && got.status/100 == 4 {
		c.ledger.note(inDoubt)
		return false
	}
	return c.want(http.StatusOK, got, wrongAnswer)
}

func (c *client) profile() testkit.JSON {
	return testkit.JSON{"username": c.name, "email": c.email, "password": testkit.Password}
}

func (c *client) credentials() testkit.JSON {
	return testkit.JSON{"login_field": c.name, "password": testkit.Password}
}

func (c *client) signUp() bool {
	got := c.post("/signup", "", c.profile())
	c.registered, c.signupRetried = c.want(http.StatusCreated, got, wrongAnswer), got.retried
	if c.registered {
		c.ledger.note(signedUp)
	}
	return c.registered
}

func (c *client) verifyEmail() bool {
	for read := 0; ; read++ {
		arrived := within(patience, func() bool { return len(c.mail.All(c.email)) > read || c.ctx.Err() != nil })
		if c.ctx.Err() != nil {
			return false
		}
		if !arrived {
			c.ledger.report(lostMail, "%s got no code that works", c.name)
			return false
		}
		code := c.mail.All(c.email)[read].Code()
		got := c.post("/verify/email", "", testkit.JSON{"email": c.email, "code": code})
		if got.Code == "invalid_code" && c.signupRetried && !got.retried {
			continue // the repeated signup replaced this code
		}
		if !c.spent(got) {
			return false
		}
		c.mailedCode = code
		c.ledger.note(spentMailed)
		return true
	}
}

func (c *client) logIn() bool { return c.begin(c.post("/login", "", c.credentials())) }

func (c *client) enrol() bool {
	access := c.current().access
	activation := c.post("/mfa/activate", access, testkit.JSON{"password": testkit.Password})
	if !c.want(http.StatusOK, activation, wrongAnswer) {
		return false
	}
	got := c.post("/mfa/verify", access, testkit.JSON{"code": totpAt(activation.Key, time.Now())})
	if !c.spent(got) {
		return false
	}
	c.totpKey, c.recoveryCodes = activation.Key, got.RecoveryCodes
	return true
}

// logInWithTOTP uses the next step, since enrolling spent the present one.
func (c *client) logInWithTOTP() bool {
	return c.logInWith(totpAt(c.totpKey, time.Now().Add(30*time.Second)), &c.totpCode, spentTOTP)
}

func (c *client) logInWithRecoveryCode() bool {
	return c.logInWith(c.recoveryCodes[0], &c.recoveryCode, spentRecovery)
}

func (c *client) logInWith(code string, accepted *string, kind event) bool {
	got, asked := c.offerSecondFactor(code)
	if !asked || !c.spent(got) {
		return false
	}
	*accepted = code
	c.ledger.note(kind)
	return c.begin(got)
}

func (c *client) offerSecondFactor(code string) (_ reply, asked bool) {
	first := c.post("/login", "", c.credentials())
	if !c.want(http.StatusOK, first, wrongAnswer) {
		return first, false
	}
	if first.MFAToken == "" {
		c.ledger.report(wrongAnswer, "%s was not asked for a second factor", c.name)
		return first, false
	}
	return c.post("/mfa/login", "", testkit.JSON{"mfa_token": first.MFAToken, "code": code}), true
}

func totpAt(key string, at time.Time) string {
	code, _ := totp.GenerateCode(key, at) // a bad key gives no code, which the server refuses
	return code
}
