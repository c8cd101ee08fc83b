package account

import (
	"slices"
	"time"

	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/session"
)

const (
	// recentLogin is how long a login stands in for re-authentication.
	recentLogin = 10 * time.Minute
	// providerTimeClaim is stored among a session's claims. The name is a reserved
	// one, so it reaches no token.
	providerTimeClaim = "iat"
)

// ProviderTime returns the session claims that note when a provider last had the
// user prove themselves. A provider that does not say leaves at zero.
func ProviderTime(at time.Time) models.Object {
	if at.IsZero() {
		return nil
	}
	return models.Object{providerTimeClaim: at.UTC().Format(time.RFC3339)}
}

// loggedInRecently takes a provider's login for old unless the provider said
// otherwise, since it may have asked for nothing. Whoever cannot be mailed a code
// is spared that, or no proof would be left to them.
func (s *Service) loggedInRecently(who *session.Principal) bool {
	earliest, methods := s.DB.Now().Add(-recentLogin), who.Session.Methods
	if who.Session.CreatedAt.Before(earliest) {
		return false
	}
	if !slices.Contains(methods, models.MethodSSO) && !slices.Contains(methods, models.MethodSocial) || !hasProvedAddress(who.User) {
		return true
	}
	noted, _ := who.Session.Claims[providerTimeClaim].(string)
	at, err := time.Parse(time.RFC3339, noted)
	return err == nil && !at.Before(earliest)
}
