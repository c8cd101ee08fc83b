package config

import (
	"slices"
	"time"
)

// The values of LEGACY_LOGIN, and how long each route's token lasts.
const (
	LegacyJSON     = "json"
	LegacyJSONLife = time.Hour
	LegacyForm     = "form"
	LegacyFormLife = 24 * time.Hour
)

// Legacy turns on what clients that predate Latchkey expect.
type Legacy struct {
	Login []string `env:"LEGACY_LOGIN"`
	// StatusCodes answers some failed logins with 404, which reveals who has an account.
	StatusCodes bool `env:"LEGACY_STATUS_CODES" envDefault:"false"`
}

func (l Legacy) validate(p *problems) {
	for _, route := range l.Login {
		p.oneOf("LEGACY_LOGIN", route, LegacyJSON, LegacyForm)
	}
}

// LongestTokenLife is that of the longest-lived access token that is handed out.
func (c Config) LongestTokenLife() time.Duration {
	longest := c.Tokens.AccessTTL
	if slices.Contains(c.Legacy.Login, LegacyJSON) {
		longest = max(longest, LegacyJSONLife)
	}
	if slices.Contains(c.Legacy.Login, LegacyForm) {
		longest = max(longest, LegacyFormLife)
	}
	return longest
}
