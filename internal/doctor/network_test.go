package doctor

import (
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/config"
)

func TestNetworkFindings(t *testing.T) {
	const https = "PUBLIC_URL=https://auth.example.com TRUSTED_PROXIES=10.0.0.0/8,fc00::/7 "
	for settings, want := range map[string]string{
		"":    "",
		https: "",
		https + "COOKIE_DOMAIN=.Example.com CORS_ALLOWED_ORIGINS=https://app.example.com": "",
		https + "PUBLIC_URL=https://example.com/auth COOKIE_PATH=/auth":                   "",
		https + "CORS_ALLOWED_ORIGINS=https://example.org COOKIE_SAMESITE=none":           "",
		"PUBLIC_URL=http://localhost:8080 CORS_ALLOWED_ORIGINS=http://localhost:5173":     "",

		"LISTEN_ADDR=:8080":  "warning address",
		"METRICS_ADDR=:9090": "warning address",
		"COOKIE_SECURE=true": "warning cookies",
		"PUBLIC_URL=http://auth.example.com COOKIE_SECURE=true":                       "warning address, error cookies",
		"PUBLIC_URL=http://auth.example.com CORS_ALLOWED_ORIGINS=https://example.com": "warning address, error cors, warning cors",
		"CORS_ALLOWED_ORIGINS=http://localhost:5173":                                  "warning cors",

		https + "COOKIE_SECURE=false":                                             "warning cookies",
		https + "COOKIE_DOMAIN=ample.com":                                         "error cookies",
		https + "COOKIE_DOMAIN=com":                                               "error cookies",
		https + "COOKIE_PATH=/auth":                                               "error cookies",
		https + "PUBLIC_URL=https://example.com/authx COOKIE_PATH=/auth":          "error cookies",
		https + "PUBLIC_URL=https://a.co.uk CORS_ALLOWED_ORIGINS=https://b.co.uk": "warning cors",
		https + "CORS_ALLOWED_ORIGINS=http://app.example.com":                     "warning cors, warning cors",
		https + "TRUSTED_PROXIES=":                                                "warning proxies",
		https + "TRUSTED_PROXIES=0.0.0.0/0,::/0":                                  "error proxies, error proxies",
	} {
		values := map[string]string{}
		for setting := range strings.FieldsSeq(settings) {
			name, value, _ := strings.Cut(setting, "=")
			values[name] = value
		}
		cfg, err := config.Parse(values)
		if err == nil {
			cfg, err = cfg.Resolve()
		}
		if err != nil {
			t.Fatal(err)
		}
		e := examination{cfg: cfg}
		e.network()
		var got []string
		for _, finding := range e.findings {
			if finding.Mend != "" {
				got = append(got, string(finding.Level)+" "+finding.Area)
			}
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: found %q, want %q", settings, got, want)
		}
	}
}
