import { auth } from "./auth.js";
import { proceed } from "./login.js";
import { button, element, fields, form, links, show } from "./ui.js";

const cancel = () => links(button("Log out", () => auth.logout()));

export function showEnrolment(reason: string): void {
  show("Set up a second factor", element("p", {}, reason), form({ password: fields.password }, "Continue", showSecret), cancel());
}

async function showSecret(body: { password: string }): Promise<void> {
  const { key, qr_code } = await auth.request("post", "/mfa/activate", { body });
  show(
    "Scan this code",
    element("img", { src: qr_code, alt: "QR code for your authenticator app", width: 200, height: 200 }),
    element("p", {}, "Or type this key into your authenticator app:"),
    element("pre", {}, key),
    form({ code: fields.code }, "Turn on", showRecoveryCodes),
    cancel(),
  );
}

async function showRecoveryCodes(body: { code: string }): Promise<void> {
  const { recovery_codes } = await auth.request("post", "/mfa/verify", { body });
  show(
    "Save your recovery codes",
    element("p", {}, "Each works once, if you lose your phone. They are not shown again."),
    element("pre", {}, recovery_codes.join("\n")),
    button("I have saved them", async () => proceed(await auth.refresh()), "saved"),
  );
}
