// A few DOM helpers in place of a framework. Text always goes in as text, never as HTML.
import { LatchkeyError, NetworkError } from "@latchkey-auth/client";

const main = document.querySelector("main")!;
const status = element("p", { role: "status" });
const alert = element("p", { role: "alert", className: "error" });

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function show(title: string, ...content: Node[]): void {
  const heading = element("h1", { tabIndex: -1 }, title);
  status.textContent = alert.textContent = "";
  main.replaceChildren(heading, status, alert, ...content);
  document.title = `${title} · Fieldnotes`;
  heading.focus();
}

export function say(message: string): void {
  status.textContent = message;
}

export function describe(error: unknown): string {
  if (error instanceof LatchkeyError) return error.msg;
  if (error instanceof NetworkError) return "The server cannot be reached. Please try again.";
  throw error;
}

/** Runs one action at a time, and shows its error beside the fields that it names. */
async function attempt(action: () => unknown): Promise<void> {
  if (main.ariaBusy) return;
  main.ariaBusy = "true";
  status.textContent = alert.textContent = "";
  let faults: Readonly<Record<string, string>> = {};
  try {
    await action();
  } catch (error) {
    if (!status.textContent) alert.textContent = describe(error);
    if (error instanceof LatchkeyError) faults = error.fields;
  } finally {
    main.ariaBusy = null;
  }
  for (const input of main.querySelectorAll("input")) {
    input.ariaInvalid = String(input.name in faults);
    input.nextElementSibling!.textContent = faults[input.name] ?? "";
  }
}

export function button(label: string, action: () => unknown, id = ""): HTMLButtonElement {
  return element("button", { type: "button", ...(id && { id }), onclick: () => attempt(action) }, label);
}

export const links = (...buttons: HTMLButtonElement[]): HTMLElement => element("nav", {}, ...buttons);

type Field = { label: string } & Partial<HTMLInputElement>;

export function form<Name extends string>(
  fields: Record<Name, Field>,
  submitLabel: string,
  action: (values: Record<Name, string>) => unknown,
): HTMLFormElement {
  const rows = Object.entries<Field>(fields).map(([name, { label, ...properties }]) => {
    const input = element("input", { name, id: name, required: true, ...properties });
    input.setAttribute("aria-describedby", `${name}-error`);
    return element("div", {}, element("label", { htmlFor: name }, label), input, element("p", { id: `${name}-error`, className: "error" }));
  });
  const node = element("form", {}, ...rows, element("button", { type: "submit" }, submitLabel));
  node.onsubmit = (event) => {
    event.preventDefault();
    void attempt(() => action(Object.fromEntries(new FormData(node)) as Record<Name, string>));
  };
  return node;
}

export const fields = {
  email: { label: "Email address", type: "email", autocomplete: "email" },
  password: { label: "Password", type: "password", autocomplete: "current-password" },
  newPassword: { label: "New password", type: "password", autocomplete: "new-password" },
  code: { label: "Code", inputMode: "numeric", autocomplete: "one-time-code" },
} satisfies Record<string, Field>;
