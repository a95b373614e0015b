import { send } from "../api.js";
import { fill, h } from "../dom.js";
import { action, field, outcomeArea, valuesOf } from "../parts.js";

export const title = "Log in";

export function show({ root }) {
  const outcome = outcomeArea();
  const logIn = action(outcome, "Checking…", async ({ target }) => {
    await send("session", valuesOf(target));
    location.reload();
  });
  const password = h("input", {
    name: "password",
    type: "password",
    autocomplete: "current-password",
    required: true,
  });
  const button = h("button.primary", title);
  fill(
    root,
    h(
      "form.card.login",
      { onsubmit: logIn },
      h("h1", title),
      field("Password", password),
      button,
      outcome,
    ),
  );
  password.focus();
}
