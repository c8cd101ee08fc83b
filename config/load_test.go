package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

type settings = map[string]string

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writeFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), ".env")
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func resolved(t *testing.T, sources ...settings) Config {
	t.Helper()
	cfg, err := Parse(sources...)
	must(t, err)
	cfg, err = cfg.Resolve()
	must(t, err)
	return cfg
}

func TestEnvironmentWinsOverDotenv(t *testing.T) {
	t.Chdir(filepath.Dir(writeFile(t, "PLATFORM_NAME=File\nMFA_ISSUER_NAME=File\nLOG_LEVEL=debug\nJWT_ISSUER=File\n")))
	t.Setenv("PLATFORM_NAME", "Environment")
	t.Setenv("LOG_LEVEL", "")
	t.Setenv("JWT_ISSUER_FILE", writeFile(t, "Mounted\r\n"))
	cfg, err := Load()
	must(t, err)
	got := [...]string{cfg.PlatformName, cfg.Accounts.MFAIssuerName, cfg.LogLevel, cfg.Tokens.Issuer}
	if want := [...]string{"Environment", "File", "info", "Mounted"}; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSettingFromAFileIsRefused(t *testing.T) {
	for why, source := range map[string]settings{
		"both set": {"SMTP_PASSWORD": "hunter2", "SMTP_PASSWORD_FILE": writeFile(t, "hunter2")},
		"is empty": {"SMTP_PASSWORD_FILE": writeFile(t, "\n")},
		"missing":  {"SMTP_PASSWORD_FILE": filepath.Join(t.TempDir(), "missing")},
		"1 MiB":    {"SMTP_PASSWORD_FILE": writeFile(t, strings.Repeat("x", maxFileSize+1))},
		"UTF-8":    {"SMTP_PASSWORD_FILE": writeFile(t, "hunter2\xe9")},
	} {
		_, err := Parse(source)
		wantRefusal(t, err, "SMTP_PASSWORD_FILE", why)
	}
}

func TestPort(t *testing.T) {
	for _, test := range []struct{ port, listenAddr, wantAddr, wantURL string }{
		{"", "", "127.0.0.1:8080", "http://127.0.0.1:8080"},
		{"3000", "", ":3000", "http://localhost:3000"},
		{"3000 ", "", ":3000", "http://localhost:3000"},
		{"3000", "[::1]:9000", "[::1]:9000", "http://[::1]:9000"},
	} {
		cfg := resolved(t, settings{"PORT": test.port, "LISTEN_ADDR": test.listenAddr})
		if cfg.ListenAddr != test.wantAddr || cfg.PublicURL != test.wantURL {
			t.Errorf("%+v: got %s and %s", test, cfg.ListenAddr, cfg.PublicURL)
		}
	}
}

func TestDerivedSettings(t *testing.T) {
	const public = "https://auth.example.com"
	cfg := resolved(t, settings{"PUBLIC_URL": public + "/", "PLATFORM_NAME": strings.Repeat("é", 100)})
	if cfg.Tokens.Issuer != public || cfg.Tokens.Audience != public || !*cfg.Cookies.Secure || cfg.Accounts.MFAIssuerName != cfg.PlatformName {
		t.Errorf("got %+v", cfg)
	}
}

// A key with a stray line end must be the same key once it becomes a fallback.
func TestSpaceAroundAValueCountsOnlyInOthersSecrets(t *testing.T) {
	key := strings.Repeat("k", MinSecretLength)
	cfg := resolved(t, settings{
		"SECRET_KEY": key + "\n", "SECRET_KEY_FALLBACKS": key + "\n", "DATA_DIR": "data ", "SMTP_USERNAME": " ada", "SMTP_PASSWORD": " pass ",
	})
	got := [...]string{cfg.SecretKey, cfg.SecretKeyFallbacks[0], cfg.DataDir, cfg.SMTP.Username, cfg.SMTP.Password}
	if want := [...]string{key, key, "data", "ada", " pass "}; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDurations(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0": 0, "90s": 90 * time.Second, "30d": 720 * time.Hour, "1d12h": 36 * time.Hour, "0.5d": 12 * time.Hour,
	} {
		if got := resolved(t, settings{"REFRESH_RETRY_WINDOW": text}).Tokens.RefreshRetryWindow; got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
	for _, text := range []string{"15", "d", "-1d", "-1s", "1d-1h", "1d2d", "30 days", "NaNd", "Infd", "999999d", "50000d2000000h"} {
		_, err := Parse(settings{"REFRESH_RETRY_WINDOW": text})
		wantRefusal(t, err, "REFRESH_RETRY_WINDOW", "30d")
	}
}
