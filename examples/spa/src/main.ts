import { LatchkeyError } from "@latchkey-auth/client";
import { auth } from "./auth.js";
import { showLogin } from "./login.js";
import { showProfile } from "./profile.js";
import { button, describe, element, show } from "./ui.js";

async function start(): Promise<void> {
  try {
    await showProfile();
  } catch (error) {
    if (error instanceof LatchkeyError && [401, 403].includes(error.status)) showLogin();
    else show("Something went wrong", element("p", {}, describe(error)), button("Try again", start));
  }
}

await start();
auth.onSessionEnd((reason) => showLogin(reason === "logout" ? "You are logged out." : "Your session has ended. Please log in again."));
