package api_test

import (
	"fmt"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

func TestSSOJoinsAtTheFirstLoginOnly(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		provider := newAcme(t, app)
		session := app.SessionOf(provider.login().WantField("organization.id", provider.organizationID))
		session.Get("/me").WantField("id", 1).WantField("email", "ada@example.com").WantField("email_verified", true).WantField("first_name", "Ada")
		session.Get("/organizations").WantField("organizations.0.role", "member")

		app.Admin().Do("DELETE", fmt.Sprintf("/admin/api/organizations/%d/members/1", provider.organizationID), nil).Want(200)
		provider.login().WantCode(403, "not_a_member")
		app.Admin().Do("PATCH", "/admin/api/users/1", JSON{"email_verified": false}).Want(200)
		provider.login().WantCode(403, "not_a_member")
		provider.login().WantCode(403, "not_a_member")
		provider.nameID = "a new subject"
		provider.login().WantCode(403, "not_a_member")
		connectSAML(t, app, provider.organizationID).login().WantCode(403, "not_a_member")
	}, "ENABLE_SIGNUP=false")
}

func TestSSOVouchesOnlyForItsOwnDomains(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		const foreign = "The address is not in a domain of the connection's organization."
		provider := newAcme(t, app)
		app.AddDomain(app.NewOrganization("Rival"), "rival.example", false)
		for _, provider.email = range []string{"ada@rival.example", "ada@nobody.example", "ada@sub.example.com"} {
			provider.wantRefused(foreign)
		}
		provider.email = "ada@example.com"
		provider.me().WantField("id", 1)
		app.Admin().Do("PATCH", "/admin/api/users/1", JSON{"email": "ada@rival.example", "email_verified": true}).Want(200)
		provider.wantRefused(foreign)
	})
}

func TestSSOEndsAStrangersUnverifiedSignupButNotTheOwners(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		provider := newAcme(t, app)
		stranger, owner := app.NewUser("ada", func(user *models.User) { user.EmailVerified = false }), app.NewUser("grace")
		session := app.EnableMFA(stranger)
		provider.me().WantField("id", stranger.ID).WantField("email_verified", true)
		session.Get("/me").Want(401)
		app.Refresh(session.Refresh).Want(401)
		app.Post("/login", stranger.Credentials()).Want(401)

		provider.nameID, provider.email = "1906", owner.Email
		provider.me().WantField("id", owner.ID)
		app.Login(owner)
	}, "REQUIRE_VERIFIED_EMAIL=false")
}

func TestSSOKeepsTheSubjectsOfTwoProvidersApart(t *testing.T) {
	testkit.Run(t, func(t *testing.T, app *testkit.App) {
		provider := newAcme(t, app)
		provider.me().WantField("id", 1)
		provider.email = "ada.king@example.com"
		provider.me().WantField("id", 1)

		provider.idp.MetadataURL.Path, provider.email = "/successor", "grace@example.com"
		app.Admin().Do("PATCH", provider.path, JSON{"metadata": provider.metadata()}).Want(200)
		provider.me().WantField("email", "grace@example.com")
	})
}
