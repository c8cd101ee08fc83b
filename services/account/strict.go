package account

import (
	"context"
	"errors"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/session"
)

// SessionSuffices reports whether the session alone may change a login name or end
// other sessions. Under STRICT_REAUTHENTICATION only a recent login with every factor may.
func (s *Service) SessionSuffices(who *session.Principal) bool {
	return !s.Config.Accounts.StrictReauthentication || s.loggedInRecently(who) && (!who.User.MFAEnabled || who.PassedMFA())
}

// guardOtherSessions runs change with no proof where the session suffices, and otherwise with one.
func (s *Service) guardOtherSessions(ctx context.Context, who *session.Principal, proof Reauth, change Change) error {
	if s.SessionSuffices(who) {
		return s.withOwnUser(ctx, who, change)
	}
	return s.Reauthenticated(ctx, who, proof, change)
}

// EndSession ends one of the caller's sessions. Their current one takes no proof.
func (s *Service) EndSession(ctx context.Context, who *session.Principal, proof Reauth, sessionID string) error {
	revoke := func(tx *database.Tx, user *models.User) error { return s.Sessions.Revoke(tx, user.ID, sessionID) }
	if sessionID == who.Session.ID {
		return s.withOwnUser(ctx, who, revoke)
	}
	return s.guardOtherSessions(ctx, who, proof, revoke)
}

// Logout is [session.Service.Logout] under STRICT_REAUTHENTICATION's rule for all.
// A refused proof ends nothing.
func (s *Service) Logout(ctx context.Context, held session.Held, all bool, proof Reauth) (done bool, err error) {
	if !all || !s.Config.Accounts.StrictReauthentication {
		return s.Sessions.Logout(ctx, held, all)
	}
	// Only the user who gave the proof, since the two tokens may be two users'.
	endAll := func(tx *database.Tx, user *models.User) error { return s.Sessions.EndAll(tx, user.ID, "logout") }
	who, err := s.Sessions.Holder(ctx, held)
	if err == nil {
		err = s.guardOtherSessions(ctx, who, proof, endAll)
	}
	if done = err == nil; !done && !errors.Is(err, models.ErrInvalidToken) {
		return false, err
	}
	_, err = s.Sessions.Logout(ctx, held, false)
	return done, err
}
