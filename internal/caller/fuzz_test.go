package caller_test

import (
	"net/http"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/caller"
)

// Nothing that a client writes in X-Forwarded-For changes whom it is taken for.
func FuzzForwardedFor(f *testing.F) {
	for _, seed := range []string{"", "10.0.0.2", "198.51.100.1, 10.0.0.2", "[2001:db8::1]:443", "::ffff:10.0.0.2", "fe80::1%eth0", "unknown,,"} {
		f.Add(seed)
	}
	const client, proxy = "203.0.113.7", "10.0.0.1"
	proxies := caller.ParseProxies([]string{"10.0.0.0/8"})
	f.Fuzz(func(t *testing.T, written string) {
		sender := func(peer string, lines ...string) string {
			address, _ := proxies.Sender(&http.Request{RemoteAddr: peer + ":1234", Header: http.Header{"X-Forwarded-For": lines}})
			if !address.IsValid() || address.Is4In6() || address.Zone() != "" {
				t.Fatalf("%q gives %v, which is not in its compared form", lines, address)
			}
			return address.String()
		}
		sender(proxy, written)
		for way, got := range map[string]string{
			"directly":            sender(client, written),
			"appended to":         sender(proxy, written+", "+client),
			"with a second line":  sender(proxy, written, client),
			"through two proxies": sender(proxy, written+","+client+", 10.0.0.2"),
		} {
			if got != client {
				t.Errorf("%q, %s, passes for %s", written, way, got)
			}
		}
	})
}
