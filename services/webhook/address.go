package webhook

import (
	"errors"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/latchkey-auth/latchkey/models"
)

var (
	errForbiddenAddress = errors.New("the address is link-local, reserved or that of a metadata service")
	errPrivateAddress   = errors.New("the address is private, and WEBHOOK_ALLOW_PRIVATE_NETWORKS is off")
	errNotLoopback      = errors.New("localhost does not resolve to a loopback address")
)

var (
	nat64     = netip.MustParsePrefix("64:ff9b::/96")
	forbidden = prefixes(
		"100.100.100.200/32", "168.63.129.16/32", "192.0.0.0/24", "fd00:ec2::/32", "fd20:ce::254/128", // metadata outside link-local
		"0.0.0.0/8", "240.0.0.0/4",
		"::/96", "64:ff9b:1::/48", "2001::/32", "2002::/16", // these can wrap any IPv4 address
	)
	// private adds to what [netip.Addr.IsPrivate] knows.
	private = prefixes("100.64.0.0/10", "198.18.0.0/15", "fec0::/10")
)

func prefixes(texts ...string) (list []netip.Prefix) {
	for _, text := range texts {
		list = append(list, netip.MustParsePrefix(text))
	}
	return list
}

func within(list []netip.Prefix, address netip.Addr) bool {
	return slices.ContainsFunc(list, func(prefix netip.Prefix) bool { return prefix.Contains(address) })
}

func namesLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// checkAddress judges an address that a URL's host resolved to. Loopback counts
// as private unless the host says so itself: others control what a name resolves to.
func checkAddress(host string, address netip.Addr, allowPrivate bool) error {
	address = address.WithZone("").Unmap()
	if namesLoopback(host) {
		if !address.IsLoopback() {
			return errNotLoopback
		}
		return nil
	}
	if nat64.Contains(address) {
		bytes := address.As16()
		address = netip.AddrFrom4([4]byte(bytes[12:]))
	}
	switch {
	case !address.IsLoopback() && (!address.IsGlobalUnicast() || within(forbidden, address)):
		return errForbiddenAddress
	case !allowPrivate && (address.IsLoopback() || address.IsPrivate() || within(private, address)):
		return errPrivateAddress
	}
	return nil
}

// checkURL returns the URL's host. A name is judged when it is dialled.
func checkURL(text string, allowPrivate bool) (string, error) {
	target, err := url.Parse(text)
	if err != nil || target.Hostname() == "" || target.Scheme != "https" && (target.Scheme != "http" || !namesLoopback(target.Hostname())) {
		return "", models.InvalidField("url", "must be an https URL, or http on loopback")
	}
	if target.User != nil || strings.ContainsAny(text, "# ") {
		return "", models.InvalidField("url", "must have no user name, password, fragment or space")
	}
	if port, err := strconv.ParseUint(target.Port(), 10, 16); target.Port() != "" && (err != nil || port == 0) {
		return "", models.InvalidField("url", "must have a port from 1 to 65535")
	}
	if address, err := netip.ParseAddr(target.Hostname()); err == nil {
		if err := checkAddress(target.Hostname(), address, allowPrivate); err != nil {
			return "", models.InvalidField("url", err.Error())
		}
	}
	return target.Host, nil
}
