package api_test

import (
	"net/url"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit/ssotest"
)

func TestSocialProvidersAreListed(t *testing.T) {
	runSocial(t, func(t *testing.T, s socialSite) {
		s = s.with("GOOGLE_CLIENT_ID=", "GOOGLE_CLIENT_SECRET=")
		s.Get("/sso/providers").Want(200).WantField("providers", []JSON{
			{"name": "apple", "label": "Apple"}, {"name": "microsoft", "label": "Microsoft"},
			{"name": "github", "label": "GitHub"}, {"name": "acme", "label": "Acme ID"},
		})
		if result := s.walk("provider=google", ssotest.Person{}); result.Status != 404 {
			t.Errorf("a native-only provider began a browser login: %+v", result)
		}
		s.SessionOf(s.native("google", vouched("ada@gmail.com"), ssotest.Claims{"iss": "accounts.google.com"}))
	})
}

func TestGooglePreset(t *testing.T) {
	runSocial(t, func(_ *testing.T, s socialSite) {
		id := s.browser(ssotest.Person{Claims: vouched("grace@gmail.com")}).Login("provider=google").Want(200).Int("user.id")
		android := ssotest.Claims{"iss": "accounts.google.com", "aud": "tablet", "azp": "the-android-client"}
		s.native("google", android, ssotest.Claims{"sub": "id of grace@gmail.com"}).Want(200).WantField("user.id", id)

		ada := s.NewUser("ada")
		s.native("google", android, vouched(ada.Email)).Want(401)
		s.wantReason("email_taken")
		s.native("google", android, vouched(ada.Email), ssotest.Claims{"hd": "example.com", "email_verified": false}).Want(401)
		s.native("google", android, vouched(ada.Email), ssotest.Claims{"hd": "example.com"}).Want(200).WantField("user.id", ada.ID)
	})
}

func TestApplePreset(t *testing.T) {
	runSocial(t, func(t *testing.T, s socialSite) {
		const relay = "x7k2@privaterelay.appleid.com"
		first := s.browser(ssotest.Person{
			Claims:    ssotest.Claims{"sub": "001.a", "email": relay, "email_verified": "true", "is_private_email": "true"},
			AppleUser: `{"name": {"firstName": "Ada", "lastName": "Lovelace"}, "email": "victim@example.com"}`,
		}).Login("provider=apple")
		later := s.browser(ssotest.Person{Claims: ssotest.Claims{"sub": "001.a"}}).Login("provider=apple")
		s.SessionOf(later).Get("/me").WantField("id", first.Int("user.id")).WantField("email", relay).WantField("last_name", "Lovelace")

		unverified := ssotest.Claims{"sub": "001.b", "email": "grace@example.com", "email_verified": "false"}
		waiting := s.browser(ssotest.Person{Claims: unverified}).Login("provider=apple").WantCode(200, "email_unverified")
		proof := JSON{"email": "grace@example.com", "code": s.Mail.Next(t, "grace@example.com").Code()}
		s.Post("/verify/email", proof).WantCode(409, "signup_replaced")
		proof["verification_token"] = waiting.Text("verification_token")
		s.Post("/verify/email", proof).Want(200)
		s.SessionOf(s.browser(ssotest.Person{Claims: unverified}).Login("provider=apple"))
	})
}

func TestMicrosoftPreset(t *testing.T) {
	const ours, theirs = "11111111-1111-1111-1111-111111111111", "22222222-2222-2222-2222-222222222222"
	tenant := func(id string) ssotest.Claims {
		return ssotest.Claims{"iss": "https://login.microsoftonline.com/" + id + "/v2.0", "tid": id, "sub": "same", "email": "ada@example.com"}
	}
	runSocial(t, func(_ *testing.T, s socialSite) {
		ada, proven := s.NewUser("ada"), tenant(ours)
		proven["xms_edov"] = true
		s.browser(ssotest.Person{Claims: proven}).Login("provider=microsoft").Want(200).WantField("user.id", ada.ID)

		s.native("microsoft", tenant(theirs), ssotest.Claims{"email_verified": true}).Want(401)
		s.wantReason("email_taken")
		s.native("microsoft", tenant(ours), ssotest.Claims{"tid": theirs}).Want(401)
		s.wantReason("tenant")

		s = s.with("MICROSOFT_TENANTS=" + ours)
		s.native("microsoft", tenant(theirs), ssotest.Claims{"xms_edov": true}).Want(401)
		s.wantReason("tenant")
		s.browser(ssotest.Person{Claims: tenant(ours)}).Login("provider=microsoft").Want(200).WantField("user.id", ada.ID)
	})
}

func TestGitHubPreset(t *testing.T) {
	account := func(id int64, emails ...JSON) ssotest.Person {
		return ssotest.Person{API: JSON{"/user": JSON{"id": id, "login": "ada", "name": nil, "email": "ada@example.com"}, "/user/emails": emails}}
	}
	runSocial(t, func(t *testing.T, s socialSite) {
		ada := s.NewUser("ada")
		other := JSON{"email": "other@example.com", "primary": false, "verified": true}
		if result := s.walk("provider=github", account(1, other, JSON{"email": ada.Email, "primary": true, "verified": false})); result.Error != "email_taken" {
			t.Errorf("an unverified address gave %+v", result)
		}
		answer := s.browser(account(12345678901, JSON{"email": ada.Email, "primary": true, "verified": true}, other)).Login("provider=github")
		s.SessionOf(answer.WantField("user.id", ada.ID)).Get("/identities").WantField("identities.0.subject", "12345678901")

		browser := s.browser(account(12345678901))
		browser.Tamper = func(answer url.Values) { answer.Set("code", "wrong") }
		if result := browser.Walk(browser.Start("provider=github")); result.Error != "sso_failed" {
			t.Errorf("a wrong code gave %+v", result)
		}
		s.wantReason("invalid_grant")
	})
}
