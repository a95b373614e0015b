// What calibrating and teaching share: the fit's form, the push, and the sets sent so far.

import { ofDevice, send } from "./api.js";
import { comparison } from "./comparison.js";
import { fill, h, refresh } from "./dom.js";
import { badge, stateBadge } from "./marks.js";
import * as parts from "./parts.js";
import { moment } from "./units.js";

const { action, answered, card, empty, field, heading, link, outcomeArea, select, table } = parts;

const CONFIGURED = "the configuration's own values";
const ANSWERS = {
  accepted: ["pass", "Accepted"],
  refused: ["fail", "Refused"],
  unanswered: ["uncertain", "No answer yet"],
};

/** A page's heading, with a choice of device. `update` says what that device measures with. */
export function makeHeading(page, title, devices, name) {
  const onchange = ({ target }) => (location.hash = link(page, target.value));
  const names = devices.map((each) => each.name);
  const [about, state] = [h("span"), h("span")];
  function update({ product, revision, history }, device) {
    const isUndone = history.some((each) => each.revision === revision && each.configured);
    const set = revision ? `revision ${revision}` : "no calibration";
    refresh(about, `${name} measures ${product}, with ${isUndone ? CONFIGURED : set}.`);
    refresh(state, device.enrolled ? stateBadge(device) : badge("uncertain", "Not enrolled"));
  }
  const choice = select({ "aria-label": "Device", onchange }, names, name);
  return { element: heading(title, about, state, choice), update };
}

export const reviewArea = () =>
  h("div.stack", empty("Fit first. Nothing changes on the device until you push."));

export function step(number, name, ...content) {
  return card([h("span.step", number), name], content);
}

/** `run(settings)` gives the fit, which then appears in `review`, ready to be pushed. */
export function fitForm(device, { form, settings }, run, review) {
  const outcome = outcomeArea();
  const fit = action(outcome, "Fitting…", async ({ target }) => {
    fill(review, empty("There is no new set to compare yet."));
    fill(review, reviewing(device, await run(parts.valuesOf(target))));
    review.scrollIntoView({ behavior: "smooth", block: "center" });
  });
  const folded = [...new Set(form.settings.map(({ group }) => group))].filter(Boolean);
  const fields = (group) =>
    form.settings
      .filter((each) => each.group === group)
      .map((each) => setting(each, settings[each.name]));
  return h(
    "form.stack",
    { onsubmit: fit },
    h(
      "p.quiet",
      "What the device knows is filled in. Give each quantity its unit; a bare temperature is °C.",
    ),
    h("div.fields", fields("")),
    folded.map((group) => h("details", h("summary", group), h("div.fields", fields(group)))),
    h("div.actions", h("button.primary", "Fit")),
    outcome,
  );
}

function setting({ name, label, example, options }, value = "") {
  if (!options.length)
    return field(label, h("input", { name, value, placeholder: `e.g. ${example}` }));
  return field(label, select({ name }, [...new Set(["", ...options, value])], value));
}

function reviewing(device, fit) {
  const outcome = outcomeArea();
  const push = action(outcome, "Waiting for the device to acknowledge…", async () => {
    const pushed = await send(ofDevice(device, "sets"), { product: fit.product, set: fit.set });
    button.hidden = pushed.outcome !== "refused";
    return answered(device, `revision ${pushed.revision}`, pushed);
  });
  const button = h("button.primary", { type: "button", onclick: push }, `Push to ${device}`);
  const file = URL.createObjectURL(new Blob([JSON.stringify(fit.set, null, 2)]));
  const save = h("a.button", { href: file, download: `${fit.product}.json` }, "Save as a file");
  return [comparison(fit), h("div.actions", button, save), outcome];
}

function restored({ configured, restores_revision: revision }) {
  return configured ? CONFIGURED : `the values of revision ${revision}`;
}

export function makeHistory(device, product) {
  const [list, outcome] = [h("div"), outcomeArea()];
  const rollBack = action(outcome, "Waiting for the device to acknowledge…", async () => {
    if (!confirm(`${button.textContent} on ${device}?`)) return null;
    const pushed = await send(ofDevice(device, "rollbacks"), { product });
    return answered(device, `revision ${pushed.revision}, with ${restored(pushed)}`, pushed);
  });
  const button = h("button", { type: "button", onclick: rollBack, hidden: true });

  function update({ history, revision }, { state }) {
    // A rollback first undoes a set that still waits for its device.
    const waits = state !== "online" && history[0]?.outcome === "unanswered";
    const numbered = (number) =>
      history.find((each) => each.revision === number && each.outcome !== "refused");
    const latest = waits ? history[0] : numbered(revision);
    const target = numbered(latest?.previous_revision);
    const goal = target?.configured === false ? `revision ${target.revision}` : CONFIGURED;
    button.hidden = !latest || latest.configured;
    button.textContent = `Roll back to ${goal}`;
    const columns = [
      [
        "Revision",
        (sent) => [sent.revision, sent.revision === revision && h("b", " · in use")],
        "tight",
      ],
      ["Sent", (sent) => moment(sent.time), "time"],
      ["Device's answer", (sent) => badge(...ANSWERS[sent.outcome])],
      [
        "Note",
        (sent) =>
          sent.reason || (sent.restores_revision === null ? "" : `Back to ${restored(sent)}`),
        "wide quiet",
      ],
    ];
    refresh(
      list,
      history.length ? table(columns, history) : empty("No set has been pushed for this product."),
    );
  }
  return {
    element: card(null, h("div.spread", h("h2", "History"), button), outcome, list),
    update,
  };
}
