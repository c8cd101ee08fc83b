import assert from "node:assert/strict";
import { test } from "node:test";
import { createPkce, LatchkeyError } from "@latchkey-auth/client";
import { control, loggedIn, newClient, password, url } from "./harness.js";

test("signup, verification, login and reset", async () => {
  const [auth, email] = [newClient(), "grace@example.com"];
  await auth.signup({ username: "grace", email, password });
  const early = await auth.login({ login_field: email, password });
  assert.equal(early.step === "email_unverified" && early.email, email);
  await auth.verifyEmail({ email, password, code: await control("code", email) });
  const result = await auth.login({ login_field: email, password });
  // @ts-expect-error: only some branches have a user
  assert.equal(result.user.username, "grace");
  assert.equal(result.step, "authenticated");
  assert.doesNotMatch(JSON.stringify(result), /eyJ/);

  await auth.sendPasswordReset({ email });
  await auth.resetPassword({ email, code: await control("code", email), new_password: `${password}!` });
  await assert.rejects(auth.me(), { status: 401, code: "invalid_token" });
  assert.equal((await auth.login({ login_field: email, password: `${password}!` })).step, "authenticated");
});

test("errors have a code, a message and fields, and a failed login ends no session", async (t) => {
  const { auth, name, proxy, ends } = await loggedIn(t);
  const error: unknown = await auth.signup({ username: "x", email: "nope", password }).catch((error: unknown) => error);
  assert.ok(error instanceof LatchkeyError);
  assert.deepEqual([error.status, error.code, error.msg], [400, "invalid_request", "Please check what you entered."]);
  assert.match(error.fields.email ?? "", /email address/);
  await assert.rejects(auth.login({ login_field: name, password: "wrong" }), { code: "authentication_failed" });
  assert.deepEqual([proxy.refreshes, ends, (await auth.me()).username], [0, [], name]);
  for (const bad of ["", "auth.example.com", "https://*.example.com"]) assert.throws(() => newClient({ apiOrigins: [bad] }), TypeError);
});

test("a mailed code, a second factor, an organization, and a device that outlasts logout", async () => {
  const auth = newClient();
  const { Email: email, RecoveryCodes } = await control<{ Email: string; RecoveryCodes: [string] }>("member-with-mfa");
  await auth.sendLoginCode({ email });
  assert.equal((await auth.loginWithCode({ email, code: await control("code", email) })).step, "mfa_required");
  await assert.rejects(auth.loginWithSecondFactor({ code: "wrong" }), { code: "invalid_code" });
  const choice = await auth.loginWithSecondFactor({ code: RecoveryCodes[0], remember_device: true });
  assert.ok(choice.step === "organization_required");
  const [first, second] = choice.organizations;
  assert.ok(first && second);
  const session = await auth.selectOrganization({ pending_token: choice.pending_token, organization_id: first.id });
  assert.deepEqual(session.step === "authenticated" && session.organization, first);
  assert.deepEqual((await auth.refresh({ organization_id: second.id })).organization, second);

  assert.equal((await auth.logout()).ended, true);
  assert.equal((await auth.login({ login_field: email, password, organization_id: first.id })).step, "authenticated");
});

test("social login, by id_token and by code exchange", async () => {
  const [native, web, nonce] = [newClient(), newClient(), "Zk3vQ8mXw1RrT5uYb7NcLg"];
  await native.loginWithSocial({ provider: "acme", nonce, id_token: await control("id-token", nonce) });
  assert.equal((await native.me()).email, "social@example.com");

  const { code_verifier, code_challenge } = await createPkce();
  const redirect_uri = "com.example.app:/callback";
  let next = web.ssoUrl({ provider: "acme", client_id: "app", redirect_uri, code_challenge, state: "a&b" });
  const cookies: string[] = [];
  while (!next.startsWith(redirect_uri)) {
    const { headers, status } = await fetch(next, { redirect: "manual", headers: { Cookie: cookies.join("; ") } });
    assert.ok(headers.has("Location"), `${status} at ${next}`);
    cookies.push(...headers.getSetCookie().map((cookie) => cookie.replace(/;.*/, "")));
    next = new URL(headers.get("Location") ?? "", url).href;
  }
  const answer = new URL(next).searchParams;
  assert.equal(answer.get("state"), "a&b");
  await web.exchangeCode({ code: answer.get("code") ?? "", code_verifier });
  assert.equal((await web.me()).email, "social@example.com");
});

test("request is typed by the OpenAPI document", async (t) => {
  const { auth, ends } = await loggedIn(t);
  // @ts-expect-error: no such route
  await assert.rejects(auth.request("get", "/nothing"), { status: 404 });
  // @ts-expect-error: the body is required
  await assert.rejects(auth.request("post", "/discover"), { code: "invalid_request" });
  // @ts-expect-error: a name is text
  await assert.rejects(auth.request("patch", "/me", { body: { first_name: [1] } }), { status: 400 });
  await assert.rejects(auth.request("delete", "/sessions/{id}", { params: { id: ".." } }), TypeError);
  await assert.rejects(auth.request("get", "/me", { signal: AbortSignal.abort() }), { name: "AbortError" });

  const [session] = (await auth.request("get", "/sessions")).sessions;
  assert.ok(session);
  await auth.request("delete", "/sessions/{id}", { params: { id: session.id } });
  await assert.rejects(auth.me(), { status: 401 });
  assert.deepEqual(ends, ["expired"]);
});
