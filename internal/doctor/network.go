package doctor

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"strings"

	"golang.org/x/net/publicsuffix"

	"github.com/latchkey-auth/latchkey/internal/caller"
)

func (e *examination) network() {
	public, _ := url.Parse(e.cfg.PublicURL) // validated
	public.Host = strings.ToLower(public.Host)
	e.address(public)
	e.cookies(public)
	e.origins(public)
	e.proxies(public)
}

func (e *examination) address(public *url.URL) {
	e.area = "address"
	if public.Scheme == "http" && !isLocal(public.Hostname()) {
		e.add(Warning, "PUBLIC_URL is http, so passwords and tokens travel unencrypted.", "Put a proxy with TLS in front, and make PUBLIC_URL https.")
	}
	if host, _, _ := net.SplitHostPort(e.cfg.ListenAddr); !isLocal(host) && isLocal(public.Hostname()) {
		e.add(Warning, "Other machines can connect, but links in mail lead to "+public.Host+".", "Set PUBLIC_URL to where users reach the server.")
	}
	if host, _, _ := net.SplitHostPort(e.cfg.MetricsAddr); e.cfg.MetricsAddr != "" && (host == "" || net.ParseIP(host).IsUnspecified()) {
		e.add(Warning, "Metrics are served on every interface, with no login.", "Give METRICS_ADDR a private address, or firewall its port.")
	}
	e.ok("Users reach the server at %s.", e.cfg.PublicURL)
}

func (e *examination) cookies(public *url.URL) {
	e.area = "cookies"
	cookies, host := e.cfg.Cookies, public.Hostname()
	switch secure, https := *cookies.Secure, public.Scheme == "https"; {
	case secure && !https && isLocal(host):
		e.add(Warning, "Some browsers drop Secure cookies from http, even on localhost.", "Unset COOKIE_SECURE.")
	case secure && !https:
		e.add(Error, "Browsers drop Secure cookies from an http PUBLIC_URL.", "Make PUBLIC_URL https, or unset COOKIE_SECURE.")
	case !secure && https:
		e.add(Warning, "PUBLIC_URL is https, but browsers would send the cookies over http too.", "Unset COOKIE_SECURE.")
	}
	// A browser takes its own host, or a parent no wider than its site.
	if domain := strings.ToLower(strings.TrimPrefix(cookies.Domain, ".")); domain != "" && (!within(host, domain) || !within(domain, siteOf(host))) {
		e.add(Error, fmt.Sprintf("Browsers refuse cookies for %s from %s.", domain, host), "Unset COOKIE_DOMAIN, or set it to "+siteOf(host)+".")
	}
	if !strings.HasPrefix(public.Path+"/", strings.TrimSuffix(cookies.Path, "/")+"/") {
		e.add(Error, fmt.Sprintf("Cookies for the path %s do not reach every route under PUBLIC_URL.", cookies.Path), "Set COOKIE_PATH="+cmp.Or(public.Path, "/")+".")
	}
	e.ok("They suit PUBLIC_URL.")
}

func (e *examination) origins(public *url.URL) {
	e.area = "cors"
	for _, origin := range e.cfg.CORSAllowedOrigins {
		app, _ := url.Parse(origin) // validated
		if app.Scheme == "http" && public.Scheme == "https" {
			e.add(Warning, origin+" is not https, yet its pages may act as your users.", "Serve it over https, or take it out of CORS_ALLOWED_ORIGINS.")
		}
		if app.Scheme == "https" && public.Scheme == "http" && !isLocal(public.Hostname()) {
			e.add(Error, "Browsers do not let "+origin+" call an http PUBLIC_URL.", "Make PUBLIC_URL https.")
		}
		sameSite := app.Scheme == public.Scheme && siteOf(app.Hostname()) == siteOf(public.Hostname())
		if !sameSite && e.cfg.Cookies.SameSite != "none" {
			e.add(Warning, fmt.Sprintf("%s is another site, so its calls carry no SameSite=%s cookies.", origin, e.cfg.Cookies.SameSite),
				"Have it use Bearer tokens, serve both from one site, or set COOKIE_SAMESITE=none.")
		}
	}
	e.ok("Other origins allowed: %s.", cmp.Or(strings.Join(e.cfg.CORSAllowedOrigins, ", "), "none"))
}

func (e *examination) proxies(public *url.URL) {
	e.area = "proxies"
	if public.Scheme == "https" && len(e.cfg.TrustedProxies) == 0 {
		e.add(Warning, "PUBLIC_URL is https, so a proxy is in front, but none is trusted: all users share its rate limits.",
			"Set TRUSTED_PROXIES to the proxy's address, and have it send X-Forwarded-For.")
	}
	for _, proxy := range caller.ParseProxies(e.cfg.TrustedProxies) {
		// No private or provider's range is wider than a /7.
		if proxy.Bits() < 7 {
			e.add(Error, fmt.Sprintf("Trusting %s lets strangers choose their address and escape the per-IP limits.", proxy),
				"List only your own proxies in TRUSTED_PROXIES.")
		}
	}
	e.ok("X-Forwarded-For counts from: %s.", cmp.Or(strings.Join(e.cfg.TrustedProxies, ", "), "nobody"))
}

func isLocal(host string) bool {
	return within(strings.ToLower(host), "localhost") || net.ParseIP(host).IsLoopback()
}

func within(host, domain string) bool { return host == domain || strings.HasSuffix(host, "."+domain) }

// siteOf is the registrable domain, by which browsers tell sites apart.
func siteOf(host string) string {
	if _, err := netip.ParseAddr(host); err == nil {
		return host
	}
	site, _ := publicsuffix.EffectiveTLDPlusOne(host)
	return cmp.Or(site, host)
}
