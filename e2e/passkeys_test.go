package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/browsertest"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
	"github.com/latchkey-auth/latchkey/internal/testkit/smtptest"
)

const passkeyApp = `
const post = async (path, body = {}) => {
  const response = await fetch(%s + path, {
    method: "POST", credentials: "include", headers: {"Content-Type": "application/json"}, body: JSON.stringify(body),
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
};
const register = async password => {
  const {options} = await post("/passkeys/register/begin", {password});
  const credential = await navigator.credentials.create({publicKey: PublicKeyCredential.parseCreationOptionsFromJSON(options)});
  return post("/passkeys/register/finish", {credential, name: "Chromium"});
};
const logIn = async () => {
  const {options} = await post("/login/passkey/begin");
  const credential = await navigator.credentials.get({publicKey: PublicKeyCredential.parseRequestOptionsFromJSON(options)});
  return post("/login/passkey/finish", {credential});
};
true`

func TestPasskeyInChromium(t *testing.T) {
	t.Parallel()
	tab, mail, page := browsertest.Open(t), smtptest.Start(t), servePage(t, "<p>App</p>")
	site := mailingSite(t, mail)
	public := strings.Replace(site.URL, "127.0.0.1", "localhost", 1)
	site.With("PUBLIC_URL="+public, "CORS_ALLOWED_ORIGINS="+page).Start()
	client := site.Client()
	client.Post("/signup", ada).Want(201)
	finishSignup(client, mail.Next(t, email).Code())

	tab.Navigate(page).AddAuthenticator().Eval(passkeyApp, public)
	tab.Eval(`post("/login", %s).then(() => register(%s))`, ada, testkit.Password)
	if again := tab.Eval(`register(%s).catch(error => error.name)`, testkit.Password); again != "InvalidStateError" {
		t.Errorf("a second passkey on the same authenticator gave %v", again)
	}
	for range 2 { // the counter rises
		token := tab.Eval(`post("/logout").then(logIn).then(tokens => tokens.access_token)`).(string)
		client.WithToken(token).Get("/me").Want(200).WantField("email", email)
		client.WithToken(token).Get("/passkeys").WantField("passkeys.0.name", "Chromium").Text("passkeys.0.last_used_at")
		if amr := fmt.Sprint(testkit.Claims(t, token)["amr"]); amr != "[passkey mfa]" {
			t.Errorf("amr is %s", amr)
		}
	}
	if errors := tab.Errors(); len(errors) > 0 {
		t.Errorf("the console shows %q", errors)
	}
}

func TestZeroConfigServerSaysWhyItHasNoPasskeys(t *testing.T) {
	t.Parallel()
	site := proctest.New(t)
	site.Start()
	if detail := site.Client().Post("/login/passkey/begin", nil).WantCode(403, "passkeys_disabled").Text("detail"); !strings.Contains(detail, "PUBLIC_URL") {
		t.Errorf("the detail names no setting: %s", detail)
	}
}
