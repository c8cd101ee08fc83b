package config

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
)

var (
	// A relying party is a domain name, never an IP address.
	relyingPartyID = regexp.MustCompile(`^(localhost|([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\.)+[a-z]([a-z0-9-]{0,61}[a-z0-9])?)$`)
	appOrigin      = regexp.MustCompile(`^(android:apk-key-hash:[\w-]{43}|ios:bundle-id:[A-Za-z0-9.-]+)$`)
)

// Passkeys sets the domain that passkeys belong to, and who may ask for them.
type Passkeys struct {
	Enable bool `env:"ENABLE_PASSKEYS" envDefault:"true"`
	// RPID stays empty when resolved if PublicURL cannot have passkeys.
	RPID    string   `env:"PASSKEY_RP_ID"`
	Origins []string `env:"PASSKEY_ORIGINS"`
}

// WebOrigins are the origins that are URLs, and [Passkeys.AppOrigins] the rest.
func (k Passkeys) WebOrigins() []string {
	return slices.DeleteFunc(slices.Clone(k.Origins), func(origin string) bool { return !isWebOrigin(origin) })
}

// AppOrigins are the origins that name a native app.
func (k Passkeys) AppOrigins() []string {
	return slices.DeleteFunc(slices.Clone(k.Origins), isWebOrigin)
}

func isWebOrigin(origin string) bool { return strings.Contains(origin, "://") }

func (c Config) resolvePasskeys() Passkeys {
	k := c.Passkeys
	k.RPID = strings.ToLower(k.RPID)
	k.Origins = tidy(k.Origins, func(origin string) string {
		if isWebOrigin(origin) {
			return canonicalOrigin(origin)
		}
		return origin // a key hash has case
	})
	if public, err := url.Parse(c.PublicOrigin()); err == nil && k.RPID == "" {
		if host := public.Hostname(); relyingPartyID.MatchString(host) && servesPasskeys(c.PublicOrigin(), host) {
			k.RPID = host
		}
	}
	if k.RPID != "" && len(k.WebOrigins()) == 0 {
		for _, origin := range append([]string{c.PublicOrigin()}, c.CORSAllowedOrigins...) {
			if servesPasskeys(origin, k.RPID) && !slices.Contains(k.Origins, origin) {
				k.Origins = append(k.Origins, origin)
			}
		}
	}
	return k
}

// servesPasskeys reports whether browsers let an origin use the relying party's passkeys.
func servesPasskeys(origin, rpID string) bool {
	parsed, err := url.Parse(origin)
	if err != nil || origin != parsed.Scheme+"://"+parsed.Host || strings.Contains(origin, "*") {
		return false
	}
	under := func(domain string) bool { return strings.HasSuffix("."+parsed.Hostname(), "."+domain) }
	return under(rpID) && (parsed.Scheme == "https" || parsed.Scheme == "http" && under("localhost"))
}

func (k Passkeys) validate(p *problems) {
	if !k.Enable {
		return
	}
	if k.RPID == "" {
		p.require(len(k.Origins) == 0, "PASSKEY_RP_ID", "must be set with PASSKEY_ORIGINS, unless PUBLIC_URL is https on a domain name, or localhost")
		return
	}
	if !relyingPartyID.MatchString(k.RPID) {
		p.require(false, "PASSKEY_RP_ID", "%q is not a domain name such as example.com; an IP address, a scheme or a port is not allowed", k.RPID)
		return
	}
	p.require(len(k.WebOrigins()) > 0, "PASSKEY_ORIGINS",
		"must list an https origin under PASSKEY_RP_ID, since neither PUBLIC_URL nor CORS_ALLOWED_ORIGINS has one")
	for _, origin := range k.WebOrigins() {
		p.require(servesPasskeys(origin, k.RPID), "PASSKEY_ORIGINS", "%q is not an https origin at or under %s, the PASSKEY_RP_ID", origin, k.RPID)
	}
	for _, origin := range k.AppOrigins() {
		p.require(appOrigin.MatchString(origin), "PASSKEY_ORIGINS",
			"%q is not a web origin, android:apk-key-hash: with a SHA-256 in unpadded base64url, or ios:bundle-id: with a bundle id", origin)
	}
}
