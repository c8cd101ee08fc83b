import { LatchkeyError, unexpected } from "./errors.js";
import { createLock, type Lock } from "./lock.js";
import type { Options } from "./options.js";
import { type Held, mark, memoryStorage, Store } from "./storage.js";
import type { Transport } from "./transport.js";
import type { LogoutOptions, Schemas } from "./types.js";

/** `expired` also stands for a session that was revoked, or never there. */
export type EndReason = "logout" | "expired";

type Tokens = Schemas["TokensResponse"];
type LoginAnswer = Schemas["LoginResponse"];

const isRefusal = (error: unknown) => error instanceof LatchkeyError && error.status === 401 && error.code !== "unexpected_response";

/**
 * Keeps the session. Logins, refreshes and logouts take turns under one lock, so
 * that a slow answer cannot put its tokens or cookies over those of a later one.
 */
export class SessionKeeper {
  readonly store: Store;
  readonly listeners = new Set<(reason: EndReason) => void>();
  private readonly cookies: boolean;
  private readonly lock: Lock;
  private readonly otherTabs: BroadcastChannel | undefined;
  private readonly renewals = new Map<string | undefined, Promise<void>>();
  private endAnnounced = false;

  constructor(
    private readonly transport: Transport,
    options: Options,
  ) {
    const name = `latchkey ${transport.url}`;
    this.cookies = options.mode === "cookie";
    this.store = options.mode === "cookie" ? new Store(memoryStorage(), name) : new Store(options.storage, options.storagePrefix ?? "latchkey");
    this.lock = createLock(name);
    if (this.cookies && typeof document !== "undefined" && typeof BroadcastChannel !== "undefined") {
      this.otherTabs = new BroadcastChannel(name);
      this.otherTabs.onmessage = ({ data }: MessageEvent<EndReason | "login">) => void (data === "login" ? this.begin({}) : this.forget(data));
    }
  }

  login(path: string, body: object): Promise<LoginAnswer> {
    return this.lock(async () => {
      const answer = await this.transport.call<LoginAnswer>(path, { ...body, device_token: await this.store.readDevice() });
      if ("token_type" in answer) {
        await this.begin({ access: answer.access_token, refresh: answer.refresh_token });
        if (answer.device_token) await this.store.writeDevice(answer.device_token);
        this.otherTabs?.postMessage("login");
      } else if (!("code" in answer)) {
        throw new LatchkeyError(200, unexpected(200));
      }
      return answer;
    });
  }

  refresh(body: object): Promise<Tokens> {
    return this.lock(async () => this.rotate(await this.store.read(), body));
  }

  logout(options: LogoutOptions): Promise<Schemas["LogoutResponse"]> {
    return this.lock(async () => {
      const held = await this.store.read();
      // Tokens can be dropped offline. Cookies cannot, and `all` needs the tokens for another try.
      const atOnce = !this.cookies && !options.all;
      if (atOnce) await this.end("logout");
      const answer = await this.transport.call<Schemas["LogoutResponse"]>("/logout", { ...options, refresh_token: held.refresh });
      if (!atOnce) await this.end("logout");
      return answer;
    });
  }

  /** Answers a 401: returns what to send the request again with, or nothing if its session is over. */
  async recover(refused: Held): Promise<Held | undefined> {
    let renewal = this.renewals.get(refused.renewal);
    if (!renewal) {
      renewal = this.lock(() => this.renew(refused)).finally(() => this.renewals.delete(refused.renewal));
      this.renewals.set(refused.renewal, renewal);
    }
    await renewal;
    const held = await this.store.read();
    return held.login === refused.login && held.renewal !== refused.renewal ? held : undefined;
  }

  /** Notes a successful request, since a session may begin out of sight, as on a hosted page. */
  async confirm(sent: Held): Promise<void> {
    if (this.endAnnounced && (this.cookies || sent.access) && sent.login === (await this.store.read()).login) this.endAnnounced = false;
  }

  private async renew(refused: Held): Promise<void> {
    const held = await this.store.read();
    if (!this.cookies && !held.refresh) return this.announce("expired");
    if (held.login !== refused.login || held.renewal !== refused.renewal) return;
    if (this.cookies && (await this.cookieWorks())) return this.store.write({ ...held, renewal: mark() });
    try {
      await this.rotate(held, {});
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
  }

  /** Only the server can tell whether another tab has renewed a cookie that no script sees. */
  private async cookieWorks(): Promise<boolean> {
    try {
      await this.transport.call("/me");
      return true;
    } catch (error) {
      if (error instanceof LatchkeyError) return false;
      throw error;
    }
  }

  private async rotate(held: Held, body: object): Promise<Tokens> {
    // Without Web Locks, a client that shares the storage may log in or out meanwhile.
    const current = async () => (await this.store.read()).login === held.login;
    try {
      const tokens = await this.transport.call<Tokens>("/token/refresh", { ...body, refresh_token: held.refresh });
      if (!tokens.token_type) throw new LatchkeyError(200, unexpected(200));
      if (await current()) {
        await this.store.write({ login: held.login, renewal: mark(), access: tokens.access_token, refresh: tokens.refresh_token });
        this.endAnnounced = false;
      }
      return tokens;
    } catch (error) {
      if (isRefusal(error) && (await current())) await this.forget("expired");
      throw error;
    }
  }

  private async begin(tokens: Held): Promise<void> {
    await this.store.write({ ...tokens, login: mark(), renewal: mark() });
    this.endAnnounced = false;
  }

  private async end(reason: EndReason): Promise<void> {
    await this.forget(reason);
    this.otherTabs?.postMessage(reason);
  }

  private async forget(reason: EndReason): Promise<void> {
    await (this.cookies ? this.store.write({ login: mark(), renewal: mark() }) : this.store.clear());
    this.announce(reason);
  }

  private announce(reason: EndReason): void {
    if (this.endAnnounced) return;
    this.endAnnounced = true;
    // Each on its own, so that one which throws breaks neither the others nor the caller.
    for (const listener of this.listeners) void Promise.resolve(reason).then(listener);
  }
}
