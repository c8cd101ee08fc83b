import { auth } from "./auth.js";
import { showEnrolment } from "./enrolment.js";
import { button, element, form, links, say, show } from "./ui.js";

export async function showProfile(message = ""): Promise<void> {
  // When the access token has expired, both get a 401 and share one refresh.
  const [me, { sessions }] = await Promise.all([auth.me(), auth.request("get", "/sessions")]);
  const facts = { Email: me.email, "Second factor": me.mfa_enabled ? "On" : "Off", Sessions: String(sessions.length) };
  const name = { label: "First name", autocomplete: "given-name", value: me.first_name, required: false } as const;
  show(
    `Hello, ${me.first_name || me.username || me.email}`,
    element("dl", {}, ...Object.entries(facts).flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)])),
    form({ first_name: name }, "Save", async (body) => {
      await auth.request("patch", "/me", { body });
      await showProfile("Saved.");
    }),
    ...(me.mfa_enabled ? [] : [button("Add a second factor", () => showEnrolment("First, confirm your password."))]),
    links(button("Reload", () => showProfile("Up to date."), "reload"), button("Log out", () => auth.logout(), "logout")),
  );
  say(message);
}
