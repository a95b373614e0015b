// Each device's state, health, revision and alerts, and a form to tell it what it measures.

import { get } from "../api.js";
import { fill, h, refresh } from "../dom.js";
import { instrumentOf } from "../instruments.js";
import { notice, stateBadge } from "../marks.js";
import { makeOrderForm } from "../orders.js";
import { card, empty, facts, heading, link } from "../parts.js";
import { recordTable } from "../results.js";
import { count, inUnit, moment, sentence } from "../units.js";

export const title = "Devices";

const ALERTS = 20;
const CHANGES = 3;

export async function show(visit) {
  const [grid, alerts] = [h("div.grid"), h("div")];
  const all = h("a", { href: "#/records?kind=alert&period=all" }, "All alerts");
  fill(
    visit.root,
    heading(title),
    grid,
    card(null, h("div.spread", h("h2", "Latest alerts"), all), alerts),
  );
  const panels = new Map();
  await visit.every(2000, async () => {
    const [devices, { rows }] = await Promise.all([
      visit.devices(),
      get("records", { kind: "alert", limit: ALERTS }),
    ]);
    for (const device of devices) {
      if (!panels.has(device.name)) panels.set(device.name, addPanel(grid));
      panels.get(device.name)(device);
    }
    if (!devices.length)
      fill(grid, card(null, empty("No device has connected or been enrolled yet.")));
    refresh(
      alerts,
      rows.length ? recordTable(rows, ["raised", "source", "alert"]) : empty("No alerts."),
    );
  });
}

/** Returns the function that keeps the new panel up to date. */
function addPanel(grid) {
  const [summary, place] = [h("div.stack"), h("div")];
  let [latest, form] = [null, null];
  const ontoggle = () => {
    form = orders.open ? makeOrderForm(latest) : null;
    fill(place, form?.element);
  };
  const orders = h("details", { ontoggle }, h("summary", "Change product or lot"), place);
  grid.querySelector(".empty")?.parentNode.remove();
  grid.append(h("section.card.device", summary, orders));
  return (device) => {
    latest = device;
    orders.hidden = !orders.open && !(device.enrolled && device.state === "online");
    refresh(summary, describe(device));
    form?.update(device);
  };
}

function describe(device) {
  const { name, status, heard } = device;
  const revision =
    status.revision === 0 ? "Not calibrated" : status.revision && `Revision ${status.revision}`;
  return [
    h(
      "div.spread",
      h(
        "div",
        h("h2", h("a", { href: link("line", name) }, name)),
        h("p.quiet", instrumentOf(status).title),
      ),
      stateBadge(device),
    ),
    health(device).map(([verdict, text]) => notice(verdict, text)),
    facts([
      ["Product", status.product],
      ["Lot", status.lot],
      ["Calibration", revision && h("a", { href: link("calibrate", name) }, revision)],
      ["Sensor", status.sensor],
      ["Last heard", heard && moment(heard)],
      ["Waiting to send", count(status.outbox_depth)],
      ["Operator", status.operator],
      ["Version", status.version],
    ]),
  ];
}

function health({ state, status, enrolled, name_shared: isShared, changes }) {
  const told = status.health && inUnit(sentence(status.health));
  const isWell = status.health === "ok";
  return [
    isShared && ["fail", "Two devices have this name. Rename one, and enroll it."],
    state === "online" && (isWell ? ["pass", "Sensors are healthy."] : ["fail", told]),
    state === "offline" && told && [status.health === "stopped" ? "none" : "fail", told],
    state === "unknown" && [
      "uncertain",
      "Nothing has come from it lately, so its health is unknown.",
    ],
    ...changes
      .slice(-CHANGES)
      .map(({ time, fields }) => ["uncertain", `${moment(time)}: ${fields.text}`]),
    status.dropped > 0 && ["fail", `Messages lost from its full outbox: ${count(status.dropped)}.`],
    status.missed_rejects > 0 && [
      "fail",
      `Items that did not pass, and that no gate pushed off: ${count(status.missed_rejects)}.`,
    ],
    status.clock_set === 0 && ["uncertain", "Its clock is not set."],
    (!enrolled || status.enrolled === 0) && [
      "none",
      "It is not enrolled, so it takes no orders or calibrations.",
    ],
  ].filter(Boolean);
}
