package api_test

import (
	"net/http"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

func TestLogoutWithAJunkHeaderEndsTheSessionOfTheCookiesItClears(t *testing.T) {
	testkit.Run(t, func(_ *testing.T, app *testkit.App) {
		browser := app.WithCookies()
		session := app.SessionOf(browser.Post("/login", app.NewUser("ada").Credentials()))
		browser.WithToken("undefined").Post("/logout", nil).Want(200).WantField("ended", true)
		session.Get("/me").Want(401)
	})
}

func TestOnlyAUsableTokenLogsOutEverywhere(t *testing.T) {
	testkit.Run(t, func(_ *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		expired, superseded, other := app.Login(ada), app.Login(ada), app.Login(ada)
		app.Refresh(app.Refresh(superseded.Refresh).Text("refresh_token")).Want(200)
		app.Clock.Advance(2 * app.Config.Tokens.AccessTTL)

		expired.Post("/logout", JSON{"all": true}).Want(200).WantField("ended", false)
		app.Post("/logout", JSON{"all": true, "refresh_token": superseded.Refresh}).Want(200).WantField("ended", false)
		app.Refresh(expired.Refresh).Want(401)
		app.Post("/logout", JSON{"all": true, "refresh_token": other.Refresh}).Want(200).WantField("ended", true)
	})
}

func TestProbesAnswerHead(t *testing.T) {
	testkit.Run(t, func(_ *testing.T, app *testkit.App) {
		app.Do(http.MethodHead, "/healthz", nil).Want(200)
		app.Do(http.MethodHead, "/readyz", nil).Want(200)
	})
}
