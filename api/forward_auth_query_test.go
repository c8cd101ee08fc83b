package api

import (
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/org"
	"github.com/latchkey-auth/latchkey/services/session"
)

func FuzzForwardAuthQuery(f *testing.F) {
	for _, seed := range [][2]string{
		{"role=admin", "role=editor"}, {"organization=8", "organization=any"}, {"mfa=true", "mfa=true,true"},
		{"organization_role=owner,member", "role=a%2Cb"}, {"organization=007", ""}, {"role=admin", "x;role=editor"},
	} {
		f.Add(seed[0], seed[1])
	}
	nobody := &session.Principal{User: &models.User{}, Session: &models.Session{}}
	editor := &session.Principal{
		User: &models.User{Roles: models.Strings{"editor"}}, Session: &models.Session{}, Membership: org.Membership{OrganizationID: 7, Role: "member"},
	}
	f.Fuzz(func(t *testing.T, proxy, appended string) {
		required, err := parseRequirements(proxy)
		if err != nil {
			return
		}
		if strings.Trim(proxy, "&") != "" && required.check(nobody) == nil {
			t.Errorf("%q admits a user who has nothing", proxy)
		}
		if longer, err := parseRequirements(proxy + "&" + appended); err == nil && longer.check(editor) == nil && required.check(editor) != nil {
			t.Errorf("appending %q widens %q", appended, proxy)
		}
		for _, list := range required["organization"] {
			id, err := strconv.ParseInt(list, 10, 64)
			member := &session.Principal{User: nobody.User, Membership: org.Membership{OrganizationID: id}}
			if err == nil && (requirements{"organization": {list}}).check(member) != nil {
				t.Errorf("organization=%s is accepted, and refuses its members", list)
			}
		}
	})
}

func FuzzHeaderSafe(f *testing.F) {
	f.Add("Ada Löwe+100%\r\nX-Auth-Roles: admin")
	f.Fuzz(func(t *testing.T, text string) {
		safe := headerSafe(text)
		if decoded, err := url.PathUnescape(safe); err != nil || decoded != text || strings.ContainsFunc(safe, func(r rune) bool { return r <= ' ' || r > '~' }) {
			t.Errorf("%q became %q", text, safe)
		}
	})
}
