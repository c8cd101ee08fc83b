package e2e

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/browsertest"
)

func TestSwaggerUILogsInAndCallsMe(t *testing.T) {
	t.Parallel()
	tab := browsertest.Open(t)
	app := testkit.Start(t, database.SQLite)
	app.NewUser("ada") // whose credentials are the document's example
	tryOut := func(operation string) {
		tab.Click(operation + " .opblock-summary-control").Click(operation + " .try-out__btn")
	}
	execute := func(operation string) (answer testkit.JSON) {
		body := operation + " .live-responses-table .highlight-code code"
		text := tab.Click(operation+" .execute").Click(body).Eval("document.querySelector(%s).textContent", body)
		testkit.Must(t, json.Unmarshal(fmt.Append(nil, text), &answer))
		return answer
	}
	const login, me = `.opblock-post:has([data-path="/login"])`, `.opblock-get:has([data-path="/me"])`

	tab.Navigate(app.URL + "/docs")
	tryOut(login)
	// In bearer mode no cookie is set, so only the Authorize dialog can open /me.
	tab.Type(login+` [data-param-name="X-Auth-Mode"] select`, "bearer")
	token := fmt.Sprint(execute(login)["access_token"])
	if status := tab.Eval(`fetch("me").then(response => response.status)`); status != 401.0 {
		t.Fatalf("before authorizing, /me gives %v", status)
	}

	tab.Click(".auth-wrapper .authorize").WaitText("BearerAuth")
	tab.Eval(`[...document.querySelectorAll(".auth-container")].find(form => form.innerText.includes("BearerAuth")).id = "bearer"`)
	tab.Paste("#bearer input", token).Click("#bearer .authorize").Click("#bearer .btn-done")
	tryOut(me)
	if profile := execute(me); profile["email"] != email {
		t.Errorf("/me gives %v", profile)
	}
}
