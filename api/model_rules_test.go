package api_test

import "time"

// The model is the manual's rules for one address. It shares no code with the server.

const (
	modelGrace       = 30 * time.Second
	modelCodeLife    = 10 * time.Minute
	modelAccessLife  = 15 * time.Minute
	modelRetryWindow = time.Hour
	modelIdleLife    = 2 * time.Hour
	modelMaxAge      = 3 * time.Hour
)

type modelAccount struct {
	username, password, totpKey string
	verified, disabled          bool
	// code is the last one mailed to verify the address.
	code         string
	codeMailedAt time.Time
}

type modelSession struct {
	username          string
	began, rotated    time.Time
	current, parent   int
	ended, hasRotated bool
}

// modelTokens is the pair from one answer.
type modelTokens struct {
	access, refresh string
	session         *modelSession
	generation      int
	issued          time.Time
}

func (a *modelAccount) login(password string) string {
	switch {
	case a == nil || a.disabled || password != a.password:
		return "authentication_failed"
	case !a.verified:
		return "email_unverified"
	case a.totpKey != "":
		return "mfa_required"
	}
	return "tokens"
}

// replaceable needs no word of logins, since an unverified user cannot finish one.
func (a *modelAccount) replaceable() bool { return a == nil || !a.verified && !a.disabled }

func (a *modelAccount) accepts(code string, now time.Time) bool {
	return a != nil && !a.verified && code == a.code && now.Sub(a.codeMailedAt) < modelCodeLife
}

func (s *modelSession) alive(now time.Time) bool {
	return !s.ended && now.Sub(s.rotated) < modelIdleLife && now.Sub(s.began) < modelMaxAge
}

func (t modelTokens) authenticates(now time.Time) bool {
	return t.session.alive(now) && now.Sub(t.issued) < modelAccessLife
}

// refresh applies the rotation rule, and names the case that held.
func (s *modelSession) refresh(generation int, now time.Time) (rule string, granted bool) {
	isParent, waited := s.hasRotated && generation == s.parent, now.Sub(s.rotated)
	switch {
	case !s.alive(now):
		return "dead", false
	case generation == s.current:
		rule = "current"
	case isParent && waited < modelGrace:
		return "parent within the grace", true
	case isParent && waited < modelRetryWindow:
		rule = "parent within the retry window"
	case isParent:
		s.ended = true
		return "parent too late", false
	default:
		s.ended = true
		return "stolen", false
	}
	s.parent, s.current, s.rotated, s.hasRotated = generation, s.current+1, now, true
	return rule, true
}
