package api_test

import (
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

func TestPasswordsMadeOfNamesAreRefusedOnEveryRoute(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		const username = "countess.l"
		ada := app.NewUser(username, func(user *models.User) { user.Email = adaEmail })
		session, admin, path := app.Login(ada), app.Admin(), adminPathOf(ada)
		mail := mailAdaBy(t, app, "/password/reset")
		byCode, byLink := adaReset(mail.Code()), linkReset(t, mail)
		for _, weak := range []string{"AcmeCloud2026!", "Countess.L", adaEmail + "1", "Ada-1815"} {
			byCode["new_password"], byLink["new_password"] = weak, weak
			for _, response := range []*testkit.Response{
				app.Post("/signup", signupOf(username, adaEmail, weak)),
				session.Post("/password/change", JSON{"password": testkit.Password, "new_password": weak}),
				app.Post("/password/reset/new", byCode),
				app.Post("/password/reset/new", byCode),
				app.Post("/password/reset/new", byLink),
				admin.Post("/admin/api/users", signupOf(username, adaEmail, weak)),
				admin.Do("PATCH", path, JSON{"password": weak}),
			} {
				response.WantCode(400, "weak_password")
			}
		}
		admin.Do("PATCH", path, JSON{"username": "enchantress", "password": "enchantress1"}).WantCode(400, "weak_password")
		admin.Do("PATCH", path, JSON{"email": "a.king@example.com", "password": "a.king@example.com"}).WantCode(400, "weak_password")
		session.Get("/me").Want(200).WantField("username", username).WantField("email", adaEmail)

		// Without the proof, a reset does not confirm a guess at the username.
		app.Post("/password/reset/new", JSON{"email": adaEmail, "code": codeOtherThan(mail.Code()), "new_password": username}).WantCode(400, "invalid_code")
		byCode["new_password"] = username + " counts engines"
		app.Post("/password/reset/new", byCode).Want(200) // the refusals cost no try
	}, "PLATFORM_NAME=Acme Cloud")
}
