package api_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

func TestNoSecretReachesTheLog(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.Post("/signup", signupOf("ada", adaEmail, testkit.Password)).Want(201)
		code := app.Mail.Next(t, adaEmail).Code()
		app.Post("/verify/email", adaCode(code)).Want(200)
		session := app.Login(&testkit.User{Username: "ada"})
		app.Post("/login", loginAs(testkit.Password, testkit.Password)).Want(401) // typed into the wrong box
		app.Get("/" + session.Refresh + "?token=" + session.Access).Want(404)
		mail := mailAdaBy(t, app, "/password/reset")
		reset := linkReset(t, mail)
		app.Post("/password/reset/new", reset).Want(200)

		// A failing statement must not bring its values along.
		testkit.Must(t, app.DB.Write(t.Context()).Exec("ALTER TABLE users RENAME COLUMN first_name TO gone").Error)
		app.Post("/signup", signupOf("bob", "bob@example.com", testkit.Password)).WantCode(500, "internal_error")
		app.Stop()

		log := app.Log()
		if !strings.Contains(log, "request failed") || !strings.Contains(log, "route=/password/reset/new") {
			t.Fatalf("the log misses requests: %s", log)
		}
		for _, secret := range []string{
			testkit.Password, secondPassword, testkit.SecretKey, "$argon2", "@example.com",
			session.Access, session.Refresh, session.Device, reset["token"].(string),
		} {
			if strings.Contains(strings.ToLower(log), strings.ToLower(secret)) {
				t.Errorf("the log holds %q", secret)
			}
		}
		// Six digits can occur by chance inside a duration, so only whole words count.
		words := strings.FieldsFunc(log, func(r rune) bool { return strings.ContainsRune(" =\"':,\n", r) })
		if slices.Contains(words, code) || slices.Contains(words, mail.Code()) {
			t.Error("the log holds a mailed code")
		}
	})
}

func TestANameStaysTextInMail(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		body := signupOf("ada", adaEmail, testkit.Password)
		body["first_name"] = "<b>Ada</b>\r\nBcc: bob@example.com\n\n999999"
		app.Post("/signup", body).Want(201)
		first := app.Mail.Next(t, adaEmail)
		if strings.Contains(first.Text, "Bcc") {
			t.Errorf("an unproven address was sent the typed name: %s", first.Text)
		}
		app.Post("/verify/email", adaCode(first.Code())).Want(200)

		mail := mailAdaBy(t, app, "/password/reset")
		if !strings.HasPrefix(mail.Text, "Hello <b>Ada</b> Bcc: ") || strings.Contains(mail.Text, "\n9999") || mail.Header.Has("Bcc") {
			t.Errorf("text: %s", mail.Text)
		}
		if strings.Contains(mail.HTML, "<b>Ada") || !strings.Contains(mail.HTML, "&lt;b&gt;Ada") {
			t.Errorf("HTML: %s", mail.HTML)
		}
		wantMailTotal(t, app, "bob@example.com", 0)
	})
}
