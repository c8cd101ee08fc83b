import assert from "node:assert/strict";
import type { ServerResponse } from "node:http";
import { test } from "node:test";
import { control, expireAccessTokens, listen, loggedIn, password } from "./harness.js";

const times = <Result>(count: number, call: () => Result) => Array.from({ length: count }, call);

test("parallel and late 401s share one refresh, also with a client on the same storage", async (t) => {
  const { auth, another, proxy, name } = await loggedIn(t);
  await expireAccessTokens();
  const [held, late] = [proxy.hold("/sessions"), another().request("get", "/sessions")];
  const release = await held;
  for (const me of await Promise.all(times(20, () => auth.me()))) assert.equal(me.username, name);
  release();
  assert.equal((await late).sessions.length, 1);
  assert.equal(proxy.refreshes, 1);
});

test("every kind of body is sent again", async (t) => {
  const { auth, proxy } = await loggedIn(t);
  const [me, method, headers] = [`${proxy.url}/me`, "PATCH", { "Content-Type": "application/json" }];
  const form = new FormData();
  form.set("first_name", "form");
  const stream = { method, headers, body: new Blob(['{"first_name": "stream"}']).stream(), duplex: "half" };
  const calls = {
    text: () => auth.fetch(me, { method, headers, body: '{"first_name": "text"}' }),
    form: () => auth.fetch(new URL(me), { method, body: form }),
    request: () => auth.fetch(new Request(me, { method, headers, body: '{"first_name": "request"}' })),
    stream: () => auth.fetch(me, stream),
  };
  for (const [kind, call] of Object.entries(calls)) {
    await expireAccessTokens();
    assert.equal((await (await call()).json()).first_name, kind);
  }
  assert.equal(proxy.refreshes, 4);
});

const faults: Record<string, [(response: ServerResponse) => unknown, object]> = {
  "a lost reply": [(response) => response.destroy(), { name: "NetworkError" }],
  "a timeout": [() => {}, { name: "NetworkError" }],
  "a 503": [(response) => response.writeHead(503, { "Retry-After": "7" }).end(), { status: 503, retryAfter: 7 }],
  "a proxy's 401": [(response) => response.writeHead(401).end("<h1>Who are you?</h1>"), { code: "unexpected_response" }],
  "a proxy's 200": [(response) => response.end("{}"), { code: "unexpected_response" }],
};
for (const [fault, [meddle, error]] of Object.entries(faults)) {
  test(`${fault} at a refresh keeps the session`, async (t) => {
    const { auth, another, proxy, name, ends } = await loggedIn(t);
    await expireAccessTokens();
    proxy.meddleOnce("/token/refresh", meddle);
    await assert.rejects((fault === "a timeout" ? another({ timeout: 300 }) : auth).me(), error);
    await expireAccessTokens(); // past the server's grace for racing refreshes
    assert.deepEqual([(await auth.me()).username, ends], [name, []]);
  });
}

test("a revoked session ends once, and leaves the device token", async (t) => {
  const { auth, proxy, name, items, ends } = await loggedIn(t);
  await control("logout-everywhere", name);
  await Promise.all(times(5, () => assert.rejects(auth.me(), { status: 401 })));
  assert.deepEqual([proxy.refreshes, ends, [...items.keys()]], [1, ["expired"], ["latchkey.device"]]);
});

for (const who of ["the same client", "another client"]) {
  test(`a refresh that lands after a logout by ${who} brings nothing back`, async (t) => {
    const { auth, another, proxy, items } = await loggedIn(t);
    await expireAccessTokens();
    const [held, call] = [proxy.hold("/token/refresh"), auth.me().catch(() => {})];
    const release = await held;
    const logout = (who === "the same client" ? auth : another()).logout();
    // With Web Locks, the other client waits its turn too.
    if (who === "another client" && !globalThis.navigator?.locks) await logout;
    release();
    await call;
    assert.deepEqual([(await logout).ended, [...items.keys()]], [true, ["latchkey.device"]]);
  });
}

test("a late 401 neither ends the next user's session nor is sent again as them", async (t) => {
  const { auth, proxy, ends } = await loggedIn(t);
  await expireAccessTokens();
  const [held, late] = [proxy.hold("/me"), auth.request("patch", "/me", { body: { first_name: "Stale" } })];
  const release = await held;
  await auth.logout();
  await auth.login({ login_field: await control("user"), password });
  release();
  await assert.rejects(late, { status: 401 });
  assert.deepEqual([(await auth.me()).first_name, proxy.refreshes, ends], ["", 0, ["logout"]]);
});

test("a logout without an answer drops the tokens, unless it was for every session", async (t) => {
  const { auth, proxy, items, ends } = await loggedIn(t);
  for (const all of [true, false]) {
    proxy.meddleOnce("/logout", (response) => response.destroy());
    await assert.rejects(auth.logout({ all }), { name: "NetworkError" });
    assert.deepEqual([items.has("latchkey.session"), ends], [all, all ? [] : ["logout"]]);
  }
});

test("logging out everywhere carries the proof that a strict server asks for", async (t) => {
  const { auth, ends } = await loggedIn(t);
  await expireAccessTokens();
  await assert.rejects(auth.logout({ all: true }), { code: "invalid_request" });
  assert.deepEqual(ends, []);
  assert.equal((await auth.logout({ all: true, password })).ended, true);
});

test("tokens go to listed origins only", async (t) => {
  const echo = () => listen(t, (request, response) => response.writeHead(401).end(request.headers.authorization));
  const [listed, stranger] = [await echo(), await echo()];
  const redirecting = await listen(t, (_, response) => response.writeHead(307, { Location: stranger }).end());
  const { auth, proxy, ends } = await loggedIn(t, { apiOrigins: [listed, redirecting, stranger.slice(0, -1)] });
  const seenBy = async (url: string, init?: RequestInit) => (await auth.fetch(url, init)).text();

  assert.equal(await seenBy(`${stranger}/${listed}?${listed}`), "");
  assert.equal(await seenBy(listed, { headers: { Authorization: "Basic mine" } }), "Basic mine");
  assert.equal(proxy.refreshes, 0);
  assert.match(await seenBy(listed), /^Bearer eyJ/);
  assert.deepEqual([proxy.refreshes, ends], [1, []], "an API that always says 401 gets one more try");
  assert.equal(await seenBy(redirecting), "");
});
