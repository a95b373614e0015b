// Every device's latest verdict, and one device's picture and recent results.

import { get, ofDevice } from "../api.js";
import { makeChart } from "../chart.js";
import { fill, h, refresh } from "../dom.js";
import { instrumentOf } from "../instruments.js";
import { badge, kindOf, notice, stateBadge, VERDICTS, WORDS } from "../marks.js";
import { card, empty, link, select } from "../parts.js";
import * as results from "../results.js";
import { duration, fixed, inUnit, isNumber, moment, sentence, temperature } from "../units.js";

const { bigEstimate, estimateText, headline, judged, recordTable } = results;

export const title = "Line";

const SPANS = ["30", "100", "300", "1000"].map((count) => [count, `Last ${count} results`]);
const LISTED = 6;
const AIMING_MS = 3000;
const NO_DEVICES = "No device has connected yet. Switch one on, and it will appear here.";

export async function show(visit) {
  const [tiles, detail] = [h("div.tiles"), h("div.stack")];
  fill(visit.root, h("h1.unseen", title), tiles, detail);
  let chosen = null;
  await visit.every(1000, async () => {
    const devices = liveViewsFirst(await visit.devices());
    const first =
      devices.find(({ name }) => name === visit.argument) ?? devices.find((each) => each.status.state);
    const isNew = !chosen && first;
    chosen ??= first;
    refresh(
      tiles,
      devices.map((each) => tile(each, each.name === chosen?.name)),
    );
    if (!chosen) refresh(detail, card(null, empty(NO_DEVICES)));
    if (isNew)
      await follow(visit, chosen, detail).catch((error) => {
        chosen = null;
        throw error;
      });
  });
}

const hasLiveView = ({ status }) => Boolean(instrumentOf(status).makeLiveView);
const liveViewsFirst = (devices) => devices.toSorted((a, b) => hasLiveView(b) - hasLiveView(a));

function tile(device, isChosen) {
  const { name, state, status, latest } = device;
  const [{ label }, { note }] = [judged(latest?.fields ?? status), instrumentOf(status)];
  const isLive = state === "online";
  const labels = [latest?.fields.product ?? status.product, latest?.fields.lot].filter(Boolean);
  const limitC = latest?.fields.limit_c;
  const limit = `limit ${temperature(limitC)}`.replaceAll(" ", "\u00a0");
  const terms = [label, isNumber(limitC) && limit, note];
  return h(
    `a.tile.${device.current ? kindOf(latest.verdict) : "none"}`,
    { href: link("line", name), "aria-current": isChosen && "true", "data-key": name },
    h(
      "div.spread",
      h("strong", name),
      latest && h("time.quiet", { datetime: latest.time }, `${duration(device.age_s)} ago`),
    ),
    h("p.quiet", terms.filter(Boolean).join(" · ")),
    latest ? bigEstimate(latest.fields) : h("p.estimate.missing", "No results yet"),
    h("p.quiet.one-line", labels.join(" · ")),
    isLive ? latest && standing(device) : stateBadge(device),
    warnings(device).map((text) => notice("uncertain", text)),
  );
}

/** A pass is green only while it is current. Other verdicts keep their colour. */
function standing({ current, latest: { verdict }, why_past: why }) {
  if (current) return badge(verdict);
  const word = `Last: ${WORDS[kindOf(verdict)].toLowerCase()}`;
  return [badge(verdict === "pass" ? "none" : verdict, word), h("p.quiet", sentence(why))];
}

function warnings({ state, status, name_shared: isShared, changes }) {
  const isLive = state === "online";
  const trouble = isLive && status.health !== "ok" && inUnit(sentence(status.health));
  return [
    isShared && "Two devices have this name. See Devices.",
    trouble || (isLive && instrumentOf(status).warning(status)),
    changes.length > 0 && `Settings changed at ${moment(changes.at(-1).time)}.`,
  ].filter(Boolean);
}

async function follow(visit, device, detail) {
  const chart = makeChart("Recent estimates and their intervals", "tall");
  const live = instrumentOf(device.status).makeLiveView?.(device.name);
  const [tally, list] = [h("div.actions"), h("div")];
  const span = select({ "aria-label": "How many results", onchange: () => update() }, SPANS);
  const chartTitle = h("h2");
  const history = card(null, h("div.spread", chartTitle, span), chart.element, tally);
  const all = h("a", { href: `#/records?device=${device.name}` }, "All records");
  fill(
    detail,
    live ? h("div.pair", card(`Live from ${device.name}`, live.element), history) : history,
    card(null, h("div.spread", h("h2", "Latest results"), all), list),
  );

  let aimingUntilMs = 0; // Rows must not move under a pointer that is about to click.
  list.addEventListener("pointermove", () => (aimingUntilMs = performance.now() + AIMING_MS));

  async function update() {
    const rows = await get(ofDevice(device.name, "results"), { limit: span.value });
    refresh(chartTitle, judged(rows[0]?.fields ?? device.status).label);
    chart.element.hidden = !rows.length;
    if (rows.length) chart.draw(chartOf(rows));
    refresh(
      tally,
      VERDICTS.map((verdict) => counted(rows, verdict)),
    );
    if (performance.now() < aimingUntilMs) return;
    const columns = ["time", "lot", "estimate", "verdict", "gist"];
    refresh(
      list,
      rows.length ? recordTable(rows.slice(0, LISTED), columns) : empty("No results yet."),
    );
  }
  await visit.every(1000, update);
  if (live) visit.every(250, live.update);
}

function counted(rows, verdict) {
  return badge(verdict, `${rows.filter((row) => row.verdict === verdict).length} ${verdict}`);
}

/** The limit and the figure are the latest product's, so results with others are left out. */
function chartOf(rows) {
  const newest = rows[0].fields;
  const { label, unit, limit, digits } = headline(newest);
  const intervals = rows
    .filter(({ fields }) => fields.limit_c === newest.limit_c && judged(fields).label === label)
    .map(({ time, verdict, number, fields }) => ({
      x: Date.parse(time),
      y: headline(fields).value,
      u95: headline(fields).u95,
      verdict: kindOf(verdict),
      href: link("result", number),
      title: `${moment(time)}: ${estimateText(fields)}, ${WORDS[kindOf(verdict)]}`,
    }));
  return {
    isTime: true,
    yLabel: `${unit}, with 95 % intervals`,
    intervals: intervals.reverse(),
    limit: {
      y: limit,
      label: `Limit ${fixed(limit, digits)} ${unit}`,
      safeAbove: instrumentOf(newest).safe_above,
    },
  };
}
