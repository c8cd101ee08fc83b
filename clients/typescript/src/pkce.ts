const base64url = (bytes: Uint8Array) =>
  btoa(String.fromCharCode(...bytes))
    .replace(/\+/g, "-")
    .replace(/\//g, "_")
    .replace(/=/g, "");

/** Makes the pair for one browser login: the challenge goes to `ssoUrl`, and the verifier to `exchangeCode`. */
export async function createPkce(): Promise<{ code_verifier: string; code_challenge: string }> {
  if (!globalThis.crypto?.subtle) {
    throw new Error("createPkce needs Web Crypto: use https or localhost, or in React Native your auth library's PKCE.");
  }
  const code_verifier = base64url(crypto.getRandomValues(new Uint8Array(32)));
  const ascii = Uint8Array.from(code_verifier, (letter) => letter.charCodeAt(0));
  return { code_verifier, code_challenge: base64url(new Uint8Array(await crypto.subtle.digest("SHA-256", ascii))) };
}
