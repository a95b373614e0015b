// The form that tells a device what it measures. It sends only what its user has changed.

import { CONFLICT, get, ofDevice, send } from "./api.js";
import { h } from "./dom.js";
import { instrumentOf } from "./instruments.js";
import { notice } from "./marks.js";
import { action, answered, field, outcomeArea, select } from "./parts.js";

const ENDS_HISTORY = "A new lot ends the history of the one that it is watching.";

/** The form follows `update(device)` until it is edited. From then on, the server refuses it if
 *  the device is no longer as the form showed it. */
export function makeOrderForm(device) {
  const { name, status, revisions } = device;
  const outcome = outcomeArea();
  const controls = {
    product: select({ name: "product" }, Object.keys(revisions)),
    lot: h("input", { name: "lot", maxlength: 100 }),
    operator: h("input", { name: "operator", maxlength: 100 }),
  };
  const keys = Object.keys(controls);
  const [seen, shown] = [{}, {}]; // They differ where a control cannot hold the device's text.
  const edited = () => keys.filter((key) => key in shown && controls[key].value !== shown[key]);

  function adopt(labels, kept = []) {
    for (const key of keys) {
      const typed = controls[key].value;
      seen[key] = labels[key] ?? "";
      if (typed !== seen[key]) controls[key].value = seen[key];
      shown[key] = controls[key].value;
      if (kept.includes(key)) controls[key].value = typed;
    }
  }

  const tell = (order) => send(ofDevice(name, "commands"), order);
  const change = action(outcome, "Sending…", async () => {
    const given = Object.fromEntries(edited().map((key) => [key, controls[key].value]));
    if (!edited().length) return notice("none", "Nothing was changed, so nothing was sent.");
    const command = "product" in given ? "choose_product" : "set_lot";
    try {
      const answer = await tell({ command, arguments: given, expected: seen });
      if (answer.outcome === "accepted") adopt({ ...seen, ...given });
      return answered(name, "the change", answer);
    } catch (error) {
      if (error.status === CONFLICT) {
        const { devices } = await get("devices");
        adopt(devices.find((each) => each.name === name).status, edited());
      }
      throw error;
    }
  });
  const measure = action(outcome, "Sending…", async () =>
    answered(name, "the order to measure", await tell({ command: "measure", expected: seen })),
  );
  const element = h(
    "form.stack",
    { onsubmit: change },
    h(
      "div.fields",
      field("Product", controls.product),
      field("Lot", controls.lot),
      field("Operator", controls.operator),
    ),
    instrumentOf(status).by_history && h("p.quiet", ENDS_HISTORY),
    h(
      "div.actions",
      h("button.primary", "Send to the device"),
      instrumentOf(status).on_request &&
        h("button", { type: "button", onclick: measure }, "Measure now"),
    ),
    outcome,
  );
  adopt(status);
  const update = (now) => now.state === "online" && !edited().length && adopt(now.status);
  return { element, update };
}
