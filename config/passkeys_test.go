package config_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/config"
)

const androidOrigin = "android:apk-key-hash:47DEQpj8HBSa-_TImW-5JCeuQeRkm5NMpJWZG3hSuFU"

func resolvePasskeys(settings string) (config.Config, error) {
	values := map[string]string{}
	for setting := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(setting, "=")
		values[name] = value
	}
	cfg, err := config.Parse(values)
	if err != nil {
		return cfg, err
	}
	return cfg.Resolve()
}

func TestPasskeyDefaults(t *testing.T) {
	t.Parallel()
	const public = "PUBLIC_URL=https://Auth.example.com/id "
	const cors = "CORS_ALLOWED_ORIGINS=https://app.example.com,https://notexample.com,http://old.example.com,capacitor://example.com "
	for settings, want := range map[string]string{
		"":                                   "",
		"PUBLIC_URL=https://[::1]:8443":      "",
		"PUBLIC_URL=http://latchkey:8080":    "",
		"PUBLIC_URL=http://auth.example.com": "",
		"LISTEN_ADDR=:8080":                  "localhost http://localhost:8080",
		public + cors:                        "auth.example.com https://auth.example.com",
		public + cors + "PASSKEY_RP_ID=Example.com":                                   "example.com https://auth.example.com https://app.example.com",
		public + "PASSKEY_ORIGINS=" + androidOrigin:                                   "auth.example.com " + androidOrigin + " https://auth.example.com",
		public + "PASSKEY_RP_ID=example.com PASSKEY_ORIGINS=https://Example.com:443/": "example.com https://example.com",
	} {
		cfg, err := resolvePasskeys(settings)
		if got := strings.Join(append([]string{cfg.Passkeys.RPID}, cfg.Passkeys.Origins...), " "); err != nil || got != want {
			t.Errorf("%s: got %q and %v, want %q", settings, got, err, want)
		}
		if again, err := cfg.Resolve(); err != nil || !reflect.DeepEqual(again.Passkeys, cfg.Passkeys) {
			t.Errorf("%s: resolving again gave %+v and %v", settings, again.Passkeys, err)
		}
	}
}

func TestWrongPasskeySettings(t *testing.T) {
	t.Parallel()
	const public = "PUBLIC_URL=https://example.com PASSKEY_ORIGINS="
	for settings, name := range map[string]string{
		"PASSKEY_RP_ID=127.0.0.1":             "PASSKEY_RP_ID",
		"PASSKEY_RP_ID=https://example.com":   "PASSKEY_RP_ID",
		"PASSKEY_RP_ID=com":                   "PASSKEY_RP_ID",
		"PASSKEY_ORIGINS=https://example.com": "PASSKEY_RP_ID",
		"PASSKEY_RP_ID=example.com":           "PASSKEY_ORIGINS",
		public + "https://example.org":        "PASSKEY_ORIGINS",
		public + "http://example.com":         "PASSKEY_ORIGINS",
		public + "https://*.example.com":      "PASSKEY_ORIGINS",
		public + "https://example.com/login":  "PASSKEY_ORIGINS",
		public + "android:apk-key-hash:AB:CD": "PASSKEY_ORIGINS",
	} {
		if _, err := resolvePasskeys(settings); err == nil || !strings.HasPrefix(err.Error(), name+":") {
			t.Errorf("%s: got %v, want an error about %s", settings, err, name)
		}
	}
}
