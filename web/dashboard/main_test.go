package dashboard_test

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/models"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func asAdmin(user *models.User) { user.Roles = models.Strings{models.RoleAdmin} }

// browser visits pages with a session's cookie.
type browser struct {
	*testkit.Client
	t    *testing.T
	app  *testkit.App
	user *testkit.User
}

func browse(t *testing.T, app *testkit.App, user *testkit.User) browser {
	t.Helper()
	return browser{Client: app.WithHeader("Cookie", "access_token="+app.Login(user).Access), t: t, app: app, user: user}
}

func administer(t *testing.T, app *testkit.App) browser {
	t.Helper()
	return browse(t, app, app.NewUser("root", asAdmin))
}

// page is HTML.
type page struct {
	t    *testing.T
	html string
}

func (b browser) read(response *testkit.Response, status int) page {
	b.t.Helper()
	return page{b.t, string(response.Want(status).Body)}
}

func (b browser) open(path string) page {
	b.t.Helper()
	return b.read(b.Get(path), http.StatusOK)
}

// submit posts a form that must succeed, and returns where it leads.
func (b browser) submit(path string, namesAndValues ...string) page {
	b.t.Helper()
	return b.open(b.Post(path, form(namesAndValues)).Want(http.StatusSeeOther).Header.Get("Location"))
}

func (b browser) refused(status int, path string, namesAndValues ...string) page {
	b.t.Helper()
	return b.read(b.Post(path, form(namesAndValues)), status)
}

func form(namesAndValues []string) url.Values {
	values := url.Values{}
	for i := 0; i < len(namesAndValues); i += 2 {
		values.Set(namesAndValues[i], namesAndValues[i+1])
	}
	return values
}

// wantAudited checks that the newest event of each type names the administrator.
func (b browser) wantAudited(eventTypes ...string) {
	b.t.Helper()
	for _, eventType := range eventTypes {
		if events := b.app.Events(eventType); len(events) == 0 || events[len(events)-1].Actor != fmt.Sprint("user:", b.user.ID) {
			b.t.Errorf("the events of %s are %+v", eventType, events)
		}
	}
}

func (p page) has(parts ...string) page {
	p.t.Helper()
	for _, part := range parts {
		if !strings.Contains(p.html, part) {
			p.t.Fatalf("no %q in %s", part, p.html)
		}
	}
	return p
}

func (p page) lacks(parts ...string) page {
	p.t.Helper()
	for _, part := range parts {
		if strings.Contains(p.html, part) {
			p.t.Fatalf("%q is in %s", part, p.html)
		}
	}
	return p
}

// find returns the first group of each match, unescaped.
func (p page) find(pattern string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(p.html, -1) {
		found = append(found, html.UnescapeString(match[1]))
	}
	return found
}

// findInAll is find on every page of a listing.
func (b browser) findInAll(path, query, pattern string) (found []string) {
	b.t.Helper()
	for next := []string{"?" + query}; len(next) > 0; {
		shown := b.open(path + next[0])
		found, next = append(found, shown.find(pattern)...), shown.find(`href="([^"]+)" rel="next"`)
	}
	return found
}

func userPath(user *testkit.User) string { return fmt.Sprint("/admin/users/", user.ID) }
