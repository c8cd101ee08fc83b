import { answered, readAnswer } from "./errors.js";
import type { Options } from "./options.js";
import { absolute, requireOrigin } from "./url.js";

export type Send = (input: string | Request, init?: RequestInit) => Promise<Response>;

/** Calls Latchkey, and knows nothing of sessions. */
export class Transport {
  readonly url: string;
  readonly origin: string;
  readonly credentials: RequestCredentials;
  /** Goes with every request to Latchkey. */
  readonly headers: Record<string, string>;

  constructor(private readonly options: Options) {
    if (options.mode !== "cookie" && options.mode !== "bearer") throw new TypeError('mode must be "cookie" or "bearer"');
    this.url = absolute(options.url).replace(/\/+$/, "");
    this.origin = requireOrigin(this.url);
    this.credentials = options.mode === "cookie" ? "include" : "omit";
    this.headers = { "X-Auth-Mode": options.mode, ...(options.language && { "Accept-Language": options.language }) };
  }

  readonly send: Send = (input, init) => {
    const send = this.options.fetch ?? fetch; // a browser's fetch refuses to be called as a method
    return send(input, init);
  };

  /** Posts the body, or gets without one. It has a time limit, because callers hold the session's lock. */
  async call<Body>(path: string, body?: object): Promise<Body> {
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), this.options.timeout ?? 15_000);
    const init: RequestInit = {
      method: body ? "POST" : "GET",
      headers: { ...this.headers, ...(body && { "Content-Type": "application/json" }) },
      body: JSON.stringify(body),
      credentials: this.credentials,
      signal: deadline.signal,
    };
    try {
      return await readAnswer<Body>(await answered(this.send(this.url + path, init)));
    } finally {
      clearTimeout(timer);
    }
  }
}
