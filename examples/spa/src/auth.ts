import { Latchkey } from "@latchkey-auth/client";

/** Filled in by the bundler. */
declare const LATCHKEY_URL: string;

export const auth = new Latchkey({ url: LATCHKEY_URL, mode: "cookie" });
