// What calibrating and teaching share: the heading, and the sets sent so far.

import { ofDevice, send } from "./api.js";
import { fill, h, refresh } from "./dom.js";
import { badge, notice, stateBadge } from "./marks.js";
import * as parts from "./parts.js";
import { inUnit, moment, sentence } from "./units.js";

const { action, answered, card, empty, heading, link, outcomeArea, select, table } = parts;

const CONFIGURED = "the configuration's own values";
const STANDINGS = {
  accepted: ["pass", "Accepted"],
  refused: ["fail", "Refused"],
  waiting: ["uncertain", "Waiting"],
  unanswered: ["uncertain", "No answer yet"],
  replaced: ["none", "Replaced"],
  cancelled: ["none", "Cancelled"],
  expired: ["none", "Expired"],
};
const NEVER_TAKEN = {
  replaced: "was replaced by a later one",
  cancelled: "was cancelled",
  expired: "expired",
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

export function step(number, name, ...content) {
  return card([h("span.step", number), name], content);
}

function restored({ configured, restores_revision: revision }) {
  return configured ? CONFIGURED : `the values of revision ${revision}`;
}

/** A notice of the last set that this page sent, which follows the history from then on.
 *  `sending(work)` is a listener; its `work` gives the server's answer, or null if it sent nothing. */
export function makeFollower(device) {
  const [outcome, standing] = [outcomeArea(), outcomeArea()];
  let [sent, inUse] = [null, 0];

  function draw() {
    if (!sent) return fill(standing);
    const { revision, restores_revision: restores, outcome: now, reason } = sent;
    const values = restores === null ? "" : `, with ${restored(sent)}`;
    const what = `revision ${revision}${values}${values && now === "waiting" ? "," : ""}`;
    let told = answered(device, what, { outcome: now, reason: inUnit(reason) });
    if (now in NEVER_TAKEN) {
      told = notice("none", `Revision ${revision} ${NEVER_TAKEN[now]} before ${device} answered.`);
    } else if (now === "accepted" && inUse > revision) {
      told = notice("none", `${device} took revision ${revision}, and is now on ${inUse}.`);
    }
    refresh(standing, told);
  }
  function follow(answer) {
    sent = answer;
    draw();
  }
  function update({ history, revision }) {
    const stored = history.find((each) => each.revision === sent?.revision);
    inUse = revision;
    // A history that was asked for a moment before the answer does not know of it yet.
    const isSettled = ["accepted", "refused"].includes(sent?.outcome);
    follow(stored && !isSettled ? { ...stored, outcome: stored.standing } : sent);
  }
  return {
    element: [outcome, standing],
    sending: (work) =>
      action(outcome, "Waiting for the device to acknowledge…", async () => {
        follow(null);
        follow(await work());
      }),
    hasFailed: () => sent?.outcome === "refused" || sent?.outcome in NEVER_TAKEN,
    forget() {
      fill(outcome);
      follow(null);
    },
    update,
  };
}

export function makeHistory(device, product) {
  const [list, follower] = [h("div"), makeFollower(device)];
  let order = null; // The button's label, and the revisions that pressing it will send.
  const undo = follower.sending(async () => {
    const { words, path, revisions } = order;
    if (!confirm(`${words} on ${device}?`)) return null;
    return send(ofDevice(device, path), { product, ...revisions });
  });
  const button = h("button", { type: "button", onclick: undo, hidden: true });

  function update(now) {
    const { history, revision } = now;
    order = undoing(now);
    button.hidden = !order;
    button.textContent = order?.words;
    follower.update(now);
    const columns = [
      [
        "Revision",
        (sent) => [sent.revision, sent.revision === revision && h("b", " · in use")],
        "tight",
      ],
      ["Sent", (sent) => moment(sent.time), "time"],
      ["Device's answer", (sent) => badge(...STANDINGS[sent.standing])],
      ["Note", noteOn, "wide quiet"],
    ];
    refresh(
      list,
      history.length ? table(columns, history) : empty("No set has been pushed for this product."),
    );
  }
  return {
    element: card(null, h("div.spread", h("h2", "History"), button), follower.element, list),
    update,
  };
}

function undoing({ history, revision, waiting_revision: waiting, rollback_revision: target }) {
  if (waiting) {
    const words = `Cancel revision ${waiting}`;
    return { words, path: "cancellations", revisions: { revision: waiting } };
  }
  if (target === null) return null;
  const isPushed = history.some(
    (each) => each.revision === target && each.standing !== "refused" && !each.configured,
  );
  const words = `Roll back to ${isPushed ? `revision ${target}` : CONFIGURED}`;
  return { words, path: "rollbacks", revisions: { revision, to_revision: target } };
}

function noteOn(sent) {
  if (sent.reason) return inUnit(sentence(sent.reason));
  if (sent.cancels_revision) return `Cancels ${sent.cancels_revision}, and keeps ${restored(sent)}`;
  return sent.restores_revision === null ? "" : `Back to ${restored(sent)}`;
}
