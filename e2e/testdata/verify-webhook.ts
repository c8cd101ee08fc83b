// Verifies each delivery on standard input, and prints its event type or why it is refused.
import { json } from "node:stream/consumers";
import { Webhook, WebhookVerificationError } from "standardwebhooks";

interface Delivery {
  secret: string;
  body: string;
  headers: Record<string, string>;
}

for (const { secret, body, headers } of (await json(process.stdin)) as Delivery[]) {
  try {
    console.log((new Webhook(secret).verify(body, headers) as { type: string }).type);
  } catch (error) {
    if (!(error instanceof WebhookVerificationError)) throw error;
    console.log(error.message);
  }
}
