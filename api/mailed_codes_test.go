package api_test

import (
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

func TestResendRepeatsTheCodeAndKeepsItsTries(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.NewUser("ada", notYetVerified)
		code := mailAdaBy(t, app, "/resend/email").Code()
		for range 4 {
			app.Post("/verify/email", adaCode(codeOtherThan(code))).WantCode(400, "invalid_code")
		}
		if again := mailAdaBy(t, app, "/resend/email").Code(); again != code {
			t.Fatalf("resent %s, want %s", again, code)
		}
		app.Post("/verify/email", adaCode(codeOtherThan(code))).Want(400)
		app.Post("/verify/email", adaCode(code)).WantCode(400, "invalid_code")

		code = mailAdaBy(t, app, "/resend/email").Code()
		for range 4 {
			app.Post("/verify/email", adaCode(codeOtherThan(code))).Want(400)
		}
		app.Post("/verify/email", adaCode(code)).Want(200)
	})
}

func TestMailedCodeServesOnePurposeAndAddress(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada, bob := app.NewUser("ada", notYetVerified), app.NewUser("bob", notYetVerified)
		code := mailAdaBy(t, app, "/resend/email").Code()
		app.Post("/password/reset/new", adaReset(code)).WantCode(400, "invalid_code")
		app.Post("/verify/email", JSON{"email": bob.Email, "code": code}).WantCode(400, "invalid_code")

		testkit.Must(t, app.DB.Write(t.Context()).Model(&models.User{ID: ada.ID}).Update("email", "new@example.com").Error)
		app.Post("/verify/email", JSON{"email": "new@example.com", "code": code}).WantCode(400, "invalid_code")
	})
}

func TestMailedCodeExpires(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.NewUser("ada", notYetVerified)
		code := mailAdaBy(t, app, "/resend/email").Code()
		app.Clock.Advance(10 * time.Minute)
		app.Post("/verify/email", adaCode(code)).WantCode(400, "invalid_code")
		code = mailAdaBy(t, app, "/resend/email").Code()
		app.Clock.Advance(10*time.Minute - time.Second)
		app.Post("/verify/email", adaCode(code)).Want(200)
	})
}

func TestTwentyWrongCodesCloseCodesForADay(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.NewUser("ada")
		for range 19 {
			app.Post("/verify/email", adaCode("000000")).Want(400)
		}
		app.Post("/password/reset/new", adaReset(mailAdaBy(t, app, "/password/reset").Code())).Want(200)
		app.Mail.Next(t, adaEmail) // the notice of the change
		app.Post("/verify/email", adaCode("000000")).Want(400)

		mail := mailAdaBy(t, app, "/password/reset")
		app.Post("/password/reset/new", adaReset(mail.Code())).WantCode(400, "invalid_code")
		app.Post("/password/reset/new", linkReset(t, mail)).Want(200)
		app.Mail.Next(t, adaEmail)

		app.Clock.Advance(24 * time.Hour)
		app.Post("/password/reset/new", adaReset(mailAdaBy(t, app, "/password/reset").Code())).Want(200)
	})
}

func TestParallelTriesOfAMailedCode(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.NewUser("ada", notYetVerified)
		tryAtOnce := func(code string) []*testkit.Response {
			return testkit.Parallel(8, func(int) *testkit.Response { return app.Post("/verify/email", adaCode(code)) })
		}
		code := mailAdaBy(t, app, "/resend/email").Code()
		wantStatusTally(t, tryAtOnce(codeOtherThan(code)), map[int]int{400: 8})
		var row models.Code
		testkit.Must(t, app.DB.Read(t.Context()).Take(&row).Error)
		if row.Tries != 5 {
			t.Errorf("%d guesses were compared, want 5", row.Tries)
		}
		wantStatusTally(t, tryAtOnce(mailAdaBy(t, app, "/resend/email").Code()), map[int]int{200: 1, 400: 7})
	})
}
