package caller

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// Proxies is the peers whose X-Forwarded-For is believed.
type Proxies []netip.Prefix

// ParseProxies reads addresses and CIDRs that the settings have validated.
func ParseProxies(list []string) Proxies {
	var proxies Proxies
	for _, entry := range list {
		if prefix, err := netip.ParsePrefix(entry); err == nil {
			if prefix.Addr().Is4In6() && prefix.Bits() >= 96 { // peers are compared as plain IPv4
				prefix = netip.PrefixFrom(prefix.Addr().Unmap(), prefix.Bits()-96)
			}
			proxies = append(proxies, prefix)
		} else if address := parseAddress(entry); address.IsValid() {
			proxies = append(proxies, netip.PrefixFrom(address, address.BitLen()))
		}
	}
	return proxies
}

// Sender returns the address that a request came from: the nearest hop that is
// not a trusted proxy. It also reports an X-Forwarded-For that it ignored.
func (p Proxies) Sender(r *http.Request) (address netip.Addr, ignored bool) {
	address = parseAddress(r.RemoteAddr)
	forwarded := r.Header.Values("X-Forwarded-For")
	if len(forwarded) == 0 || !p.trust(address) {
		return address, len(forwarded) > 0
	}
	for _, entry := range slices.Backward(strings.Split(strings.Join(forwarded, ","), ",")) {
		hop := parseAddress(strings.TrimSpace(entry))
		if !hop.IsValid() || !p.trust(address) {
			break
		}
		address = hop
	}
	return address, false
}

func (p Proxies) trust(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(proxy netip.Prefix) bool { return proxy.Contains(address) })
}

// parseAddress allows a port, which some proxies append.
func parseAddress(text string) netip.Addr {
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		return withPort.Addr().Unmap().WithZone("")
	}
	address, _ := netip.ParseAddr(text)
	return address.Unmap().WithZone("")
}
