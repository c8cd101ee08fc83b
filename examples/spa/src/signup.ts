import { auth } from "./auth.js";
import { backToLogin, proceed, showLogin } from "./login.js";
import { button, element, fields, form, links, say, show } from "./ui.js";

export function showSignup(): void {
  show(
    "Create your account",
    form(
      {
        username: { label: "Username", autocomplete: "username", autocapitalize: "none" },
        email: fields.email,
        password: { ...fields.newPassword, label: "Password" },
      },
      "Sign up",
      async (values) => showVerification((await auth.signup(values)).email, values.password),
    ),
    links(backToLogin()),
  );
}

export function showVerification(email: string, password?: string): void {
  show(
    "Verify your address",
    element("p", {}, `Enter the code that we sent to ${email}.`),
    form({ code: fields.code }, "Verify", async ({ code }) => {
      const { msg } = await auth.verifyEmail({ email, code, password });
      return password ? proceed(await auth.login({ login_field: email, password })) : showLogin(msg);
    }),
    links(backToLogin(), button("Send it again", async () => say((await auth.resendVerification({ email })).msg))),
  );
}

export function showReset(): void {
  const askForPassword = async ({ email }: { email: string }) => {
    const { msg } = await auth.sendPasswordReset({ email });
    show(
      "Choose a new password",
      element("p", {}, msg),
      form({ code: fields.code, new_password: fields.newPassword }, "Save", async (values) =>
        showLogin((await auth.resetPassword({ email, ...values })).msg),
      ),
      links(backToLogin()),
    );
  };
  show("Reset your password", form({ email: fields.email }, "Send a code", askForPassword), links(backToLogin()));
}
