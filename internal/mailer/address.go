package mailer

import (
	"errors"
	"fmt"
	"net/mail"
	"net/netip"
	"net/url"
	"strings"
	"unicode"

	"golang.org/x/net/idna"

	"github.com/latchkey-auth/latchkey/config"
)

// identity returns the name to give in EHLO and the sender of all mail.
func identity(cfg config.Config) (helo string, from *mail.Address, err error) {
	public, err := url.Parse(cfg.PublicURL)
	if err != nil {
		return "", nil, fmt.Errorf("PUBLIC_URL: %w", err)
	}
	domain := asciiDomain(strings.TrimSuffix(public.Hostname(), "."))
	helo = domain
	if ip, err := netip.ParseAddr(public.Hostname()); err == nil {
		// Few servers take an address literal in a sender.
		helo, domain = addressLiteral(ip), "localhost"
	}
	if cfg.SMTP.From == "" {
		return helo, &mail.Address{Name: cfg.PlatformName, Address: "no-reply@" + domain}, nil
	}
	if from, err = parseAddress(cfg.SMTP.From); err != nil {
		return "", nil, fmt.Errorf("MAIL_FROM: %w", err)
	}
	return helo, from, nil
}

// addressLiteral follows RFC 5321, section 4.1.3.
func addressLiteral(ip netip.Addr) string {
	if ip = ip.Unmap().WithZone(""); ip.Is6() {
		return "[IPv6:" + ip.String() + "]"
	}
	return "[" + ip.String() + "]"
}

// parseAddress spells the domain in ASCII, which every server takes.
func parseAddress(text string) (*mail.Address, error) {
	address, err := mail.ParseAddress(text)
	if err != nil {
		return nil, errors.New("not a mail address") // the parser's error quotes it
	}
	domain := domainOf(address)
	address.Address = strings.TrimSuffix(address.Address, domain) + asciiDomain(domain)
	return address, nil
}

func domainOf(address *mail.Address) string {
	return address.Address[strings.LastIndex(address.Address, "@")+1:]
}

func asciiDomain(domain string) string {
	if ascii, err := idna.Lookup.ToASCII(domain); err == nil {
		return ascii
	}
	return domain
}

// path is an address as MAIL and RCPT take it, in angle brackets.
func path(address *mail.Address) string {
	return (&mail.Address{Address: address.Address}).String()
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}
