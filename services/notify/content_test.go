package notify

import (
	"context"
	"net/netip"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/caller"
	"github.com/latchkey-auth/latchkey/internal/database"
)

var sixDigits = regexp.MustCompile(`\d{6}`)

func fromBrowser(t *testing.T) context.Context {
	return caller.With(t.Context(), caller.Caller{
		IP:        netip.MustParseAddr("192.0.2.7"),
		UserAgent: "Mozilla/5.0 (Windows NT 10.0) Gecko/20100101 Firefox/140.0 (visit https://evil.example)",
		Language:  "fr",
	})
}

func TestEveryMailShowsItsCodeAndNothingLikeOne(t *testing.T) {
	t.Parallel()
	f := newFixture(t, database.SQLite)
	const origin = "Device: Firefox, Windows\nIP address: 192.0.2.7\n"
	for _, c := range []struct {
		mail Mail
		want string
	}{
		{Mail{Template: VerifyEmail, Code: "012345", ValidFor: 10 * time.Minute}, "for 10 minutes."},
		{Mail{Template: ChangeEmail, Code: "012345", ValidFor: 20 * time.Second}, "for 1 minute."},
		{reset, "for 1 hour."},
		{Mail{Template: PasswordReset, Code: "012345", ValidFor: 48 * time.Hour}, "for 48 hours."},
		{Mail{Template: PasswordReset, Link: "https://example.com/reset", ValidFor: 90 * time.Minute}, "for 90 minutes."},
		{Mail{Template: SignupAttempt}, "already has an account"},
		{Mail{Template: PasswordChanged}, origin},
		{Mail{Template: NewDevice}, origin},
		{Mail{Template: MFAEnabled}, origin},
		{Mail{Template: IdentityLinked}, origin},
		{Mail{Template: MFADisabled}, origin},
		{Mail{Template: PasskeyAdded}, origin},
		{Mail{Template: PasskeyRemoved}, origin},
		{Mail{Template: RecoveryCodeUsed, CodesLeft: 9}, "9 codes left"},
		{Mail{Template: RecoveryCodeUsed}, "your last one"},
		{Mail{Template: RecoveryCodesRenewed}, origin},
		{Mail{Template: EmailChanged, NewEmail: "new@example.com"}, "to new@example.com."},
		{Mail{Template: AccountDeleted}, origin},
	} {
		user := ada()
		user.Language = "en"
		got := f.deliver(fromBrowser(t), user, c.mail)
		whole := got.Subject + got.Text + got.HTML
		if got.Code() != c.mail.Code || got.Link() != c.mail.Link || !strings.Contains(got.Text, c.want) ||
			strings.Join(sixDigits.FindAllString(whole, -1), "") != c.mail.Code+c.mail.Code || // once in each part
			strings.Contains(got.HTML, `href="`+strings.ReplaceAll(c.mail.Link, "&", "&amp;")) != (c.mail.Link != "") ||
			strings.Contains(whole, "evil") || strings.Contains(whole, "ZgotmplZ") {
			t.Errorf("%+v: received %s", c.mail, whole)
		}
	}
}

func TestANameStaysText(t *testing.T) {
	t.Parallel()
	f := newFixture(t, database.SQLite)
	for name, want := range map[string]string{
		"Zoë O'Brien-Smith":               "Zoë O'Brien-Smith",
		"<b>Ada</b> & {{.Code}}":          "<b>Ada</b> & {{. Code}}",
		"Ada\r\nBcc: eve\r\n\r\n999999\n": "Ada Bcc: eve 9999 99",
		"Ada\u2028999\u200b999\u0085x":    "Ada 9999 99 x",
		"\nhttps://evil.example/login\n":  "https: //evil. example/login",
		"www.evil。example eve@localhost":  "www. evil。 example eve@ localhost",
		"\u202eadA\x1b[2J\x00":            "adA[2J",
		strings.Repeat("é", 500):          strings.Repeat("é", maxNameLength-1) + "…",
	} {
		user := ada()
		user.FirstName = name
		got := f.deliver(t.Context(), user, reset)
		if !strings.HasPrefix(got.Text, "Hello "+want+",\n\n") || got.Code() != reset.Code || got.Link() != reset.Link ||
			got.Header.Has("Bcc") || strings.Contains(got.HTML, "<b>") || strings.Count(got.HTML, "<a ") != 1 {
			t.Errorf("%q: received %s%s", name, got.Text, got.HTML)
		}
	}
}

func TestAnUnprovenAddressGetsNoName(t *testing.T) {
	t.Parallel()
	f := newFixture(t, database.SQLite)
	unverified, moving := ada(), ada()
	unverified.EmailVerified = false
	moving.Email = "old@example.com"
	f.send(t.Context(), unverified, reset)
	f.send(t.Context(), moving, Mail{Template: ChangeEmail, To: address, Code: "135790"})
	for range 2 {
		if got := f.smtp.Next(t, address); strings.Contains(got.Text+got.HTML, "Ada") {
			t.Errorf("received %s", got.Text)
		}
	}
}

func TestAnAdministratorsWhereaboutsStayOut(t *testing.T) {
	t.Parallel()
	got := newFixture(t, database.SQLite).deliver(caller.AsActor(fromBrowser(t), "admin"), ada(), Mail{Template: MFADisabled})
	if !strings.Contains(got.Text, "When: ") || strings.Contains(got.Text, "192.0.2.7") || strings.Contains(got.Text, "Firefox") {
		t.Errorf("received %s", got.Text)
	}
}

func TestLanguageIsTheUsersThenTheCallers(t *testing.T) {
	t.Parallel()
	f := newFixture(t, database.SQLite)
	for _, c := range []struct{ user, caller, want string }{{"de-AT", "fr", "Dein Code für"}, {"", "fr", "Votre code"}, {"", "", "Confirm"}} {
		user := ada()
		user.Language = c.user
		got := f.deliver(caller.With(t.Context(), caller.Caller{Language: c.caller}), user, Mail{Template: VerifyEmail, Code: "135790"})
		if !strings.HasPrefix(got.Subject, c.want) {
			t.Errorf("%+v: got %q", c, got.Subject)
		}
	}
}
