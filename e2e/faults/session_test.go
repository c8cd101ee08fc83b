package faults

import (
	"net/http"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

// session is a login as it was last acknowledged.
type session struct {
	id, access, refresh string
	generation          int64
	ended               bool
}

func (c *client) current() *session { return c.sessions[len(c.sessions)-1] }

func (c *client) begin(got reply) bool {
	s := new(session)
	if !c.want(http.StatusOK, got, wrongAnswer) || !c.keep(s, got) {
		return false
	}
	c.sessions = append(c.sessions, s)
	c.ledger.note(loggedIn)
	return true
}

func (c *client) keep(s *session, got reply) bool {
	var claims struct {
		jwt.RegisteredClaims
		ID         string `json:"sid"`
		Generation int64  `json:"gen"`
	}
	_, _, refreshErr := jwt.NewParser().ParseUnverified(got.Refresh, &claims)
	access, _, accessErr := jwt.NewParser().ParseUnverified(got.Access, jwt.MapClaims{})
	if refreshErr != nil || accessErr != nil {
		c.ledger.report(wrongAnswer, "%s: %s without tokens", c.name, got)
		return false
	}
	if s.id != "" && claims.Generation <= s.generation {
		c.ledger.report(lostRotation, "%s went from generation %d to %d", c.name, s.generation, claims.Generation)
	}
	*s = session{id: claims.ID, access: got.Access, refresh: got.Refresh, generation: claims.Generation}
	keyID, _ := access.Header["kid"].(string)
	c.ledger.note(signedWith(keyID))
	return true
}

func (s *session) refreshRequest() request {
	return request{route: "POST /token/refresh", body: testkit.JSON{"refresh_token": s.refresh}}
}

func (s *session) profileRequest() request { return request{route: "GET /me", bearer: s.access} }

func (s *session) logoutRequest() request { return request{route: "POST /logout", bearer: s.access} }

func (c *client) refresh() bool {
	got := c.call(c.ctx, c.current().refreshRequest())
	if !c.want(http.StatusOK, got, thrownOut) {
		return false
	}
	c.ledger.note(rotated)
	return c.keep(c.current(), got)
}

// refreshTwice drops the first reply, as a bad network does.
func (c *client) refreshTwice() bool {
	if !c.want(http.StatusOK, c.call(c.ctx, c.current().refreshRequest()), thrownOut) || !c.refresh() {
		return false
	}
	c.ledger.note(repeatedRefresh)
	return true
}

func (c *client) readProfile() bool {
	if !c.want(http.StatusOK, c.call(c.ctx, c.current().profileRequest()), thrownOut) {
		return false
	}
	c.ledger.note(readProfile)
	return true
}

func (c *client) logOut() bool {
	if !c.want(http.StatusOK, c.call(c.ctx, c.current().logoutRequest()), wrongAnswer) {
		return false
	}
	c.current().ended = true
	c.ledger.note(loggedOut)
	return true
}
