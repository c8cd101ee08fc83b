// React Native's URL and URLSearchParams are incomplete, so they are used only where there is a page.

/** Resolves a URL as `fetch` would. */
export function absolute(url: string): string {
  const base = typeof document === "undefined" ? globalThis.location?.href : document.baseURI;
  return base && !originOf(url) ? new URL(url, base).href : url;
}

/** A URL with a user name, or written in an odd way, gives a text that equals no real origin. */
export function originOf(url: string): string | undefined {
  const origin = /^https?:\/\/[^/\\?#]+/i.exec(url)?.[0].toLowerCase();
  return origin?.replace(origin.startsWith("https:") ? /:443$/ : /:80$/, "");
}

export function requireOrigin(url: string): string {
  const origin = originOf(url);
  if (!origin || /[@*\s]/.test(origin)) throw new TypeError(`"${url}" must be a URL such as https://auth.example.com`);
  return origin;
}

export function queryString(query: object = {}): string {
  const pairs = Object.entries(query).filter(([, value]) => value !== undefined);
  return pairs.map(([name, value], i) => `${i ? "&" : "?"}${name}=${encodeURIComponent(value)}`).join("");
}

export function fillPath(path: string, params: Record<string, unknown> = {}): string {
  return path.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = String(params[name] ?? "");
    // Dots would survive encoding, and lead to another route.
    if (/^\.{0,2}$/.test(value)) throw new TypeError(`"${value}" is not a valid ${name} for ${path}`);
    return encodeURIComponent(value);
  });
}
