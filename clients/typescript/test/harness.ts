// e2e/client_test.go runs these tests outside the repository, on the packed package and a real server.
import { once } from "node:events";
import { createServer, request, type RequestListener, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import type { TestContext } from "node:test";
import { Latchkey, memoryStorage, type Options } from "@latchkey-auth/client";

export const url = process.env.LATCHKEY_URL ?? "";
export const password = "plum-Harbour-7-lantern";

/** Asks the Go test for something that only it can do. */
export async function control<Result = string>(action: string, name = ""): Promise<Result> {
  const response = await fetch(`${process.env.CONTROL_URL}/${action}?name=${encodeURIComponent(name)}`);
  return (await response.json()) as Result;
}

export const expireAccessTokens = () => control("expire");

export async function listen(t: TestContext, listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Gets Latchkey's answer before the client does, and calls `pass` to let it through. */
type Meddler = (response: ServerResponse, pass: () => void) => void;

/** A proxy to Latchkey that counts refreshes and can meddle with answers. */
export async function startProxy(t: TestContext) {
  const meddlers = new Map<string, Meddler>();
  const proxy = {
    refreshes: 0,
    url: await listen(t, (incoming, response) => {
      const path = incoming.url ?? "";
      if (path === "/token/refresh") proxy.refreshes++;
      const meddle = meddlers.get(path) ?? ((_, pass) => pass());
      meddlers.delete(path);
      const outgoing = request(url + path, { method: incoming.method, headers: incoming.headers }, async (answer) => {
        const body = await buffer(answer);
        meddle(response, () => response.writeHead(answer.statusCode ?? 502, answer.headers).end(body));
      });
      incoming.pipe(outgoing);
    }),
    meddleOnce: (path: string, meddler: Meddler) => void meddlers.set(path, meddler),
    /** Resolves when the next answer for the path is held, to the function that lets it go. */
    hold: (path: string) => new Promise<() => void>((held) => proxy.meddleOnce(path, (_, pass) => held(pass))),
  };
  return proxy;
}

export const newClient = (options: Partial<Omit<Options, "mode">> = {}, storage = memoryStorage()) =>
  new Latchkey({ url, mode: "bearer", storage, ...options });

/** Logs a new user in through a proxy. */
export async function loggedIn(t: TestContext, options: Partial<Omit<Options, "mode">> = {}) {
  const [proxy, name, items] = [await startProxy(t), await control("user"), new Map<string, string>()];
  const storage = {
    getItem: async (key: string) => items.get(key),
    setItem: async (key: string, value: string) => items.set(key, value),
    removeItem: async (key: string) => items.delete(key),
  };
  const another = (more: typeof options = {}) => newClient({ url: proxy.url, ...options, ...more }, storage);
  const auth = another();
  const ends: string[] = [];
  auth.onSessionEnd((reason) => ends.push(reason));
  await auth.login({ login_field: name, password });
  return { auth, another, proxy, name, items, ends };
}
