// Run with: LATCHKEY_URL=http://127.0.0.1:8080 npm start -w examples/node
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

import { authenticator } from "./authenticate.js";

const { LATCHKEY_URL = "http://127.0.0.1:8080", JWT_ISSUER, JWT_AUDIENCE, JWT_ALGORITHM, PORT = "3000" } = process.env;
const url = LATCHKEY_URL.replace(/\/+$/, "");
const authenticate = authenticator({ url, issuer: JWT_ISSUER || url, audience: JWT_AUDIENCE || url, algorithm: JWT_ALGORITHM || "ES256" });

const server = createServer(async (request, response) => {
  const answer = (status: number, body: object) => response.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(body));
  try {
    const claims = await authenticate(request.headers.authorization);
    if (claims) {
      answer(200, { user_id: claims.sub, organization_id: claims.org_id ?? null });
    } else {
      response.setHeader("WWW-Authenticate", "Bearer");
      answer(401, { code: "invalid_token", detail: "The token is missing, invalid or expired.", msg: "Please log in again." });
    }
  } catch (error) {
    console.error("cannot fetch Latchkey's keys:", error);
    answer(503, { code: "service_unavailable", detail: "The token cannot be checked at the moment.", msg: "Please try again in a moment." });
  }
});

server.listen(Number(PORT), "127.0.0.1", () => console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`));
