package api_test

import (
	"bytes"
	"crypto/ecdsa"
	"encoding/base32"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/models"
)

// dumpOfColumns is every value of every table, as the driver returns it.
func dumpOfColumns(t *testing.T, app *testkit.App) []byte {
	t.Helper()
	tables, err := app.DB.Read(t.Context()).Migrator().GetTables()
	testkit.Must(t, err)
	var dump []byte
	for _, table := range tables {
		var rows []map[string]any
		testkit.Must(t, app.DB.Read(t.Context()).Table(table).Find(&rows).Error)
		for _, row := range rows {
			for _, value := range row {
				switch value.(type) {
				case string, []byte:
					dump = fmt.Appendf(dump, "%s\n", value)
				default:
					dump = fmt.Appendf(dump, "%v\n", value)
				}
			}
		}
	}
	return dump
}

// dumpOfStorage is what a thief would take: pg_dump's output, or the SQLite file and its WAL.
func dumpOfStorage(t *testing.T, app *testkit.App) []byte {
	t.Helper()
	if app.DB.Dialect == database.SQLite {
		path := filepath.Join(app.Config.DataDir, database.SQLiteFile)
		file, err := os.ReadFile(path)
		testkit.Must(t, err)
		wal, err := os.ReadFile(path + "-wal")
		testkit.Must(t, err)
		return append(file, wal...)
	}
	if _, err := exec.LookPath("pg_dump"); err != nil {
		dbtest.Unavailable(t, "pg_dump is not installed")
	}
	address, err := url.Parse(app.Config.DatabaseURL)
	testkit.Must(t, err)
	output, err := exec.CommandContext(t.Context(), "pg_dump", "--data-only", "--schema", address.Query().Get("search_path"), dbtest.PostgresURL(t)).CombinedOutput()
	if err != nil {
		t.Fatalf("pg_dump: %v: %s", err, output)
	}
	return output
}

// dumpHolds looks for a value as it is and in hex, base64 and base32, at any alignment.
func dumpHolds(dump []byte, value string) bool {
	forms := []string{value, hex.EncodeToString([]byte(value)), strings.ToUpper(hex.EncodeToString([]byte(value)))}
	if len(value) == 6 {
		// Six digits occur by chance inside times and digests, so a code must stand alone.
		if regexp.MustCompile(`(^|[^0-9A-Za-z.])` + value + `([^0-9A-Za-z]|$)`).Match(dump) {
			return true
		}
		forms = forms[1:]
	}
	whole := func(skip, group int) []byte { return []byte(value[skip : len(value)-(len(value)-skip)%group]) }
	for skip := range 5 {
		if part := whole(skip, 3); len(part) >= 6 {
			forms = append(forms, base64.StdEncoding.EncodeToString(part), base64.URLEncoding.EncodeToString(part))
		}
		if part := whole(skip, 5); len(part) >= 5 {
			forms = append(forms, base32.StdEncoding.EncodeToString(part))
		}
	}
	return slices.ContainsFunc(forms, func(form string) bool { return bytes.Contains(dump, []byte(form)) })
}

// secretsOfAJourney leaves a live secret of each kind, and mail in the queue.
func secretsOfAJourney(t *testing.T, app *testkit.App) []string {
	t.Helper()
	ada := app.NewUser("ada")
	reset := mailAdaBy(t, app, "/password/reset")
	app.Post("/signup", signupOf("bob", "bob@example.com", secondPassword)).Want(201)
	verification := app.Mail.Next(t, "bob@example.com")
	session := app.EnableMFA(ada)
	change := JSON{"new_email": "ada@example.org", "password": testkit.Password}
	change["code"] = app.NextTOTP(ada)
	session.Post("/email/change", change).Want(200)
	changeCode := app.Mail.Next(t, "ada@example.org").Code()
	rotated := app.SessionOf(app.Refresh(session.Refresh))
	app.Post("/login", loginAs(testkit.Password, secondPassword)).Want(401) // typed into the wrong box
	app.Admin().Post(adminPathOf(ada)+"/unlock", nil).Want(200)

	// A resend repeats its code, so the mail that waits holds the codes seen above.
	wantMailTotal(t, app, adaEmail, 2)
	app.Mail.Stop()
	app.Clock.Advance(app.Config.Accounts.EmailResendCooldown)
	app.Post("/password/reset", JSON{"email": adaEmail}).Want(200)
	app.Post("/resend/email", JSON{"email": "bob@example.com"}).Want(200)
	change["code"] = app.NextTOTP(ada)
	session.Post("/email/change", change).Want(200)
	wantRowsLeft(t, app, "river_job", "kind = 'mail' AND finalized_at IS NULL", 3)

	totpSecret, err := base32.StdEncoding.WithPadding(base32.NoPadding).DecodeString(ada.TOTPKey)
	testkit.Must(t, err)
	privateKey, err := storedSigningKey(t, app).(*ecdsa.PrivateKey).Bytes()
	testkit.Must(t, err)
	link := linkReset(t, reset)["token"].(string)
	secrets := []string{
		testkit.Password, strings.ToLower(testkit.Password), secondPassword, testkit.SecretKey, testkit.AdminAPIKey, ada.TOTPKey, string(totpSecret),
		string(privateKey), "PRIVATE KEY", reset.Code(), verification.Code(), changeCode, "?token=" + link[:12],
	}
	for _, token := range []string{link, session.Access, session.Refresh, session.Device, rotated.Refresh, openChallenge(app, ada)} {
		secrets = append(secrets, token[strings.LastIndex(token, ".")+1:]) // the signature
	}
	for _, code := range ada.RecoveryCodes {
		secrets = append(secrets, code, strings.ReplaceAll(code, "-", ""))
	}
	return secrets
}

func TestADumpHoldsNoUsableSecret(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		secrets := secretsOfAJourney(t, app)
		// Controls, stored the ways a secret might be, show that the search finds.
		testkit.Must(t, app.DB.Write(t.Context()).Create(&models.Code{
			UserID: 1, Purpose: "code 271828 ", Sealed: []byte("a control in bytes"), ExpiresAt: app.Clock.Now().AddDate(0, 0, 1),
			Email: base64.StdEncoding.EncodeToString([]byte("?a control in base64")) + base32.StdEncoding.EncodeToString([]byte("??a control in base32")),
		}).Error)
		for _, take := range []func(*testing.T, *testkit.App) []byte{dumpOfColumns, dumpOfStorage} {
			dump := take(t, app)
			for _, control := range []string{adaEmail, "271828", "a control in bytes", "a control in base64", "a control in base32", "password_reset"} {
				if !dumpHolds(dump, control) {
					t.Errorf("the search misses %q", control)
				}
			}
			for _, secret := range secrets {
				if dumpHolds(dump, secret) {
					t.Errorf("the dump holds %q", secret)
				}
			}
		}
	})
}
