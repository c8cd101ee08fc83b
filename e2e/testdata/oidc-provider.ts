// An OpenID provider on a free loopback port, for the redirect URIs given as arguments.
// Its development pages take any password, and the login name is the address.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import Provider from "oidc-provider";

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const { port } = server.address() as AddressInfo;

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [{ client_id: "latchkey", client_secret: "the/provider's+secret", redirect_uris: process.argv.slice(2) }],
  claims: { email: ["email", "email_verified"], profile: ["given_name"] },
  pkce: { required: () => true },
  findAccount: (_context: unknown, email: string) => ({
    accountId: email,
    claims: () => ({ sub: email, email, email_verified: !email.startsWith("unverified"), given_name: "Ada" }),
  }),
});
server.on("request", provider.callback());
console.log(`${provider.issuer} is ready`);
