package transfer_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/password"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/services/transfer"
)

const totpKey = "JBSWY3DPEHPK3PXP"

func TestDjango(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite)
	dump := sample(t, "django.json")
	devices := strings.TrimRight(dump, "]\n") + `,
		{"model": "otp_totp.totpdevice", "pk": 1, "fields": {"user": 1, "confirmed": true, "key": "48656c6c6f21deadbeef", "step": 30, "t0": 0, "digits": 6}},
		{"model": "otp_email.emaildevice", "pk": 1, "fields": {"user": ["12345"], "confirmed": true}}]`
	report := wantImport(t, app, devices, transfer.ImportOptions{EmailVerified: true}, "2 0 2",
		`^line 22 \(record 2\): totp_secret is missing`, "email is missing")
	if report.Skipped["auth.group"] != 1 || len(report.UnusedColumns) != 0 {
		t.Errorf("got %+v", report)
	}
	login(app, "ada").WantField("code", "mfa_required")
	app.Login(&testkit.User{Username: "ada", TOTPKey: totpKey}).Get("/admin/api/users").Want(403)
	user(app, 1).WantField("last_name", "Löwe").WantField("metadata.django.is_superuser", true)
	user(app, 3).WantField("status", "disabled")

	wantImport(t, app, dump, transfer.ImportOptions{AllowNoEmail: true}, "2 2 0")
	user(app, 2).WantField("username", "12345").WantField("email_verified", false)
	user(app, 4).WantField("username", "dee")
}

func TestSupabase(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite)
	report := wantImport(t, app, sample(t, "supabase.csv"), transfer.ImportOptions{EmailVerified: true}, "3 0 0")
	if report.Skipped["deleted user"] != 1 || report.Skipped["anonymous user"] != 1 || report.UnusedColumns["role"] == 0 {
		t.Errorf("got %+v", report)
	}
	user(app, 1).WantField("phone_number", "+14155550123").WantField("created_at", "2024-01-02T03:04:05.678901Z").
		WantField("metadata.external_id", "6f1c2a9e-0b7d-4c53-9a41-000000000001").WantField("metadata.user_metadata.plan", "gold")
	user(app, 2).WantField("status", "disabled").WantField("email_verified", false)
	app.SessionOf(login(app, "cy@example.com")) // whose ban is over
}

func TestFirebase(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite)
	file := sample(t, "firebase.json")
	if _, err := servicesOf(app).Transfer.Import(t.Context(), strings.NewReader(file), plain); !errors.Is(err, transfer.ErrFirebaseParameters) {
		t.Fatalf("without parameters: %v", err)
	}
	signerKey := regexp.MustCompile(`key: (.*),`).FindStringSubmatch(sample(t, "firebase_hash_config.txt"))[1]
	wantImport(t, app, file, transfer.ImportOptions{Firebase: &password.Firebase{SignerKey: signerKey, SaltSeparator: "Bw==", Rounds: 8, MemCost: 14}}, "2 0 0")
	user(app, 1).WantField("first_name", "Ada Löwe").WantField("picture", "https://example.com/ada.png").
		WantField("metadata.custom_claims.plan", "gold").WantField("created_at", "2024-01-02T03:04:05.678Z")
	user(app, 2).WantField("status", "disabled").WantField("metadata.external_id", "42")
	app.SessionOf(login(app, "ada@example.com"))
}

func TestASPNETIdentity(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite)
	wantImport(t, app, sample(t, "aspnet.csv"), plain, "3 0 1", "^line 5: totp_secret is missing")
	app.SessionOf(login(app, "ada@example.com"))
	login(app, "bob").WantField("code", "mfa_required")
	user(app, 3).WantField("status", "disabled")
}

func TestSpreadsheetSpellings(t *testing.T) {
	t.Parallel()
	app := testkit.Start(t, database.SQLite)
	wantImport(t, app, "Users;;\r\n\r\n ID ;E-Mail;Email Verified;LAST NAME;Created At\r\n"+
		"5.0; Ada@Example.com ;YES;L\xf6we;2024/01/02 3:04\r\n;;;;\r\n6;bob@example.com;0;Null;NULL\r\n", plain, "2 0 0")
	user(app, 5).WantField("email", "ada@example.com").WantField("email_verified", true).WantField("last_name", "Löwe").WantField("created_at", "2024-01-02T03:04:00Z")
	user(app, 6).WantField("email_verified", false).WantField("last_name", "Null")
}
