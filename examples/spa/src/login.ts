import { LatchkeyError, type LoginResult } from "@latchkey-auth/client";
import { auth } from "./auth.js";
import { showEnrolment } from "./enrolment.js";
import { showProfile } from "./profile.js";
import { showReset, showSignup, showVerification } from "./signup.js";
import { button, element, fields, form, links, say, show } from "./ui.js";

export const backToLogin = (): HTMLButtonElement => button("Back to login", () => showLogin());

export function showLogin(message = ""): void {
  show(
    "Welcome back",
    form(
      { login_field: { label: "Username or email address", autocomplete: "username", autocapitalize: "none" }, password: fields.password },
      "Log in",
      async (values) => proceed(await auth.login(values), values.password),
    ),
    button("Email me a code instead", showCodeLogin, "by-code"),
    links(button("Create an account", showSignup, "signup"), button("Forgot password?", showReset, "forgot")),
  );
  say(message);
}

/** Every login call ends here. The compiler checks that no branch is left out. */
export async function proceed(result: LoginResult, password?: string): Promise<void> {
  switch (result.step) {
    case "authenticated":
      return showProfile();
    case "email_unverified":
      return showVerification(result.email, password);
    case "mfa_required":
      return showSecondFactor();
    case "organization_required":
      return showOrganizations(result);
    case "mfa_enrolment_required":
      return showEnrolment("Your organization requires a second factor.");
    default:
      return result satisfies never;
  }
}

/** Goes on with a login whose challenge may have expired. */
async function resume(step: Promise<LoginResult>): Promise<void> {
  try {
    await proceed(await step);
  } catch (error) {
    if (!(error instanceof LatchkeyError && error.code === "invalid_token")) throw error;
    showLogin("That login has expired. Please start again.");
  }
}

function showCodeLogin(): void {
  const askForCode = async ({ email }: { email: string }) => {
    const { msg } = await auth.sendLoginCode({ email });
    show(
      "Check your mail",
      element("p", {}, msg),
      form({ code: fields.code }, "Log in", async ({ code }) => proceed(await auth.loginWithCode({ email, code }))),
      links(backToLogin()),
    );
  };
  show("Log in with a code", form({ email: fields.email }, "Send the code", askForCode), links(backToLogin()));
}

function showSecondFactor(): void {
  show(
    "One more step",
    element("p", {}, "Enter the code from your authenticator app, or a recovery code."),
    form({ code: { ...fields.code, inputMode: "text" } }, "Continue", (values) => resume(auth.loginWithSecondFactor(values))),
    links(backToLogin()),
  );
}

function showOrganizations({ organizations, pending_token }: Extract<LoginResult, { step: "organization_required" }>): void {
  const choices = organizations.map(({ id, name }) =>
    button(name, () => resume(auth.selectOrganization({ pending_token, organization_id: id })), `organization-${id}`),
  );
  show("Choose an organization", ...choices, links(backToLogin()));
}
