package security_test

import (
	"html"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services"
	"github.com/latchkey-auth/latchkey/web/security"
)

func eachRoute(t *testing.T, app *testkit.App, visit func(method, path string)) {
	t.Helper()
	engine := gin.New()
	security.Mount(engine, &services.Set{Config: app.Config})
	if len(engine.Routes()) < 20 {
		t.Fatalf("only %d routes", len(engine.Routes()))
	}
	for _, route := range engine.Routes() {
		visit(route.Method, strings.Replace(route.Path, ":id", "1", 1))
	}
}

func TestNothingOpensWithoutASessionOrFromAnotherSite(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		browser := logIn(app, app.NewUser("ada"))
		foreign := browser.WithHeader("Origin", "https://other.example").WithHeader("Sec-Fetch-Site", "cross-site")
		eachRoute(t, app, func(method, path string) {
			wantRedirect(t, app.Do(method, path, nil), "/account/login?next=security")
			if method == http.MethodPost {
				foreign.Post(path, withPassword("everywhere", "", "new_password", newPassword)).WantCode(403, "cross_origin_refused")
			}
		})
		browser.Get(root).Want(200)
	})
}

func TestExpiredAccessCookieIsRefreshedUntilLogout(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		browser := logIn(app, app.NewUser("ada"))
		app.Clock.Advance(time.Hour)
		browser.Get("/me").Want(401)
		wantText(t, browser.Get(root).Want(200), "ada@example.com", "Log out")
		browser.Get("/me").Want(200)

		follow(browser, browser.Post(find(t, browser.Get(root), `action="([^"]*)"`), form()))
		browser.Get("/me").Want(401)
	})
}

func TestOnlyListedNoticesAreShown(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		browser := logIn(app, app.NewUser("ada"))
		wantText(t, browser.Get(root+"?notice=password_changed"), `role="status"`)
		for _, notice := range []string{"account_deleted", "Call+this+number"} {
			wantNoText(t, browser.Get(root+"?notice="+notice).Want(200), `role="status"`)
		}
	})
}

func TestSettingsTurnSectionsOff(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		cookie := "access_token=" + app.Login(ada).Access
		wantText(t, app.WithHeader("Cookie", cookie).Get(root), root+"/password", root+"/passkeys")

		bare := app.Replica("ENABLE_PASSWORD_LOGIN=false", "ENABLE_EMAIL_LOGIN=true", "ENABLE_PASSKEYS=false").WithHeader("Cookie", cookie)
		wantNoText(t, bare.Get(root).Want(200), root+"/password", root+"/passkeys")
		for _, path := range []string{"/password", "/passkeys", "/passkeys/new"} {
			bare.Get(root + path).Want(403)
		}

		app.AddDomain(app.NewOrganization("Acme"), "example.com", true)
		wantNoText(t, app.WithHeader("Cookie", cookie).Get(root).Want(200), root+"/password")
	}, withPasskeys)
}

func TestTheWayBackIsKept(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		app.NewClientApp("notes", appURI)
		browser := logIn(app, app.NewUser("ada"))
		ownLinks := regexp.MustCompile(`(?:href|action)="(` + root + `[^"]*)"`)
		for _, path := range []string{"", "/password", "/totp", "/passkeys", "/passkeys/new", "/sessions"} {
			page := browser.Get(root + path + "?" + appQuery).Want(200)
			wantText(t, page, `<a href="`+appURI+`">Back to notes</a>`)
			for _, link := range ownLinks.FindAllStringSubmatch(string(page.Body), -1) {
				if !strings.HasSuffix(html.UnescapeString(link[1]), "?"+appQuery) {
					t.Errorf("%s: %s loses the app", path, link[1])
				}
			}
		}
		wantText(t, follow(browser, browser.Post(root+"/password?"+appQuery, withPassword("new_password", newPassword))), "Back to notes")

		const unregistered = "?client_id=notes&redirect_uri=https://other.example/"
		wantNoText(t, browser.Get(root+unregistered).Want(200), "other.example", "Back to")
		wantRedirect(t, browser.Get(root+"/done"+unregistered), root)
	}, withPasskeys)
}

func TestRequiredEnrolmentOpensNothingElse(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		ada := app.NewUser("ada")
		app.NewClientApp("notes", appURI)
		strict := models.Organization{ID: app.NewOrganization("Acme", ada)}
		testkit.Must(t, app.DB.Write(t.Context()).Model(&strict).Update("require_mfa", true).Error)
		browser := logIn(app, ada)
		eachRoute(t, app, func(method, path string) {
			if path != root+"/totp" && path != root+"/totp/confirm" {
				wantRedirect(t, browser.Do(method, path, nil), root+"/totp")
			}
		})
		wantText(t, follow(browser, browser.Get(root+"?"+appQuery)), "Your organization requires", "Log out")

		scan := browser.Post(root+"/totp?state=a%26b&"+appQuery, withPassword()).Want(200)
		ada.TOTPKey = keyIn(t, scan)
		codes := confirm(t, browser, scan, app.NextTOTP(ada)).Want(200)
		wantRedirect(t, browser.Get(find(t, codes, `href="([^"]*)">Continue to notes`)), appURI+"&state=a%26b")
		browser.Get("/me").Want(200)
	})
}
