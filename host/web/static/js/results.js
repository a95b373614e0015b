// The figure that a result is judged by, and the tables that list results.

import { h } from "./dom.js";
import { instrumentOf } from "./instruments.js";
import { badge } from "./marks.js";
import { link, table } from "./parts.js";
import * as units from "./units.js";

const { degrees, degreesApart, fixed, isNumber, temperature } = units;

/** A taught product's result has `reached_c`, if only as null, and is judged by it. */
export const isReached = (fields) => "reached_c" in fields;

/** What the verdict rests on, in a result or in an item of the live picture. */
export function judged(fields) {
  if (!isReached(fields)) return instrumentOf(fields);
  const label = ["Cold spot", afterOven(fields)].filter(Boolean).join(", ");
  return { label, key: "reached_c", u95_key: "reached_u95_k" };
}

export function afterOven({ probe_delay_s: delayS }) {
  return isNumber(delayS) ? `${fixed(delayS, 0)} s after the oven` : null;
}

/** Tells a cold spot from a core, in a list that may have both. */
export function delayNote({ probe_delay_s: delayS }) {
  return isNumber(delayS) && h("small.below", ` cold spot at ${fixed(delayS, 0)}\u00a0s`);
}

/** The number that a result is about, in the unit that is shown. What is missing is NaN. */
export function headline(fields) {
  const { label, key, u95_key: u95Key, unit } = judged(fields);
  const [value, u95, limit] = [key, u95Key, "limit_c"].map((each) =>
    isNumber(fields[each]) ? fields[each] : NaN,
  );
  if (unit) return { label, unit, digits: 3, value, u95, limit: NaN };
  const shown = { value: degrees(value), u95: degreesApart(u95), limit: degrees(limit) };
  return { label, unit: units.symbol(), digits: 1, ...shown };
}

export function estimateText(fields) {
  const { value, u95, unit, digits } = headline(fields);
  return isNumber(value)
    ? `${fixed(value, digits)} ± ${fixed(u95, digits)} ${unit}`
    : "No estimate";
}

/** Large enough to read from across a room. */
export function bigEstimate(fields) {
  const { value, u95, unit, digits } = headline(fields);
  if (!isNumber(value)) return h("p.estimate.missing", "No estimate");
  return h(
    "p.estimate",
    h("b", fixed(value, digits)),
    " ",
    h("span", `± ${fixed(u95, digits)} ${unit}`),
  );
}

const labelled = (fields) => [estimateText(fields), isNumber(fields.reached_c) && delayNote(fields)];

const COLUMNS = {
  time: [
    "Time",
    (row) => h("a", { href: link("result", row.number) }, units.moment(row.time)),
    "time",
  ],
  whence: ["Time", (row) => [COLUMNS.time[1](row), h("small.narrow", row.device)], "time"],
  date: ["Time", (row) => [units.dated(row.time), h("small.narrow", row.device)], "time"],
  device: ["Device", (row) => row.device, "wide tight"],
  source: ["Device", (row) => row.device, "name"],
  product: ["Product", (row) => row.fields.product, "wide tight"],
  lot: ["Lot", (row) => row.fields.lot, "wide label"],
  estimate: ["Estimate", (row) => labelled(row.fields), "amount"],
  verdict: ["Verdict", (row) => (row.refuted ? badge("fail", "Unsafe pass") : badge(row.verdict))],
  reasons: ["Why", (row) => units.inUnit(row.fields.reasons), "wide quiet prose"],
  gist: ["Why", (row) => units.inUnit(row.fields.reasons), "wide quiet gist one-line"],
  alert: ["Alert", (row) => units.inUnit(row.fields.text)],
  change: ["Change", (row) => row.fields.text],
  raised: ["Time", (row) => units.moment(row.time), "time"],
};

export const recordTable = (rows, names) =>
  table(
    names.map((name) => COLUMNS[name]),
    rows,
  );

export const CHECK_COLUMNS = [
  ["Probe", (check) => temperature(check.probe_c), "tight"],
  ["Limit", (check) => temperature(check.limit_c), "wide tight"],
  ["Estimate", (check) => temperature(check.estimate_c, check.estimate_u95_k), "wide tight"],
  ["Difference", (check) => units.difference(check.error_k), "wide tight"],
  ["By", (check) => check.operator, "wide label"],
  ["Finding", finding],
];

function finding(check) {
  if (check.refutes_pass) return badge("fail", "Unsafe pass");
  if (check.outcome === "fail") {
    return badge("fail", check.probe_c < check.limit_c ? "Below limit" : "Above limit");
  }
  if (!check.covered) return badge("uncertain", "Disagrees");
  return check.outcome === "pass" ? badge("pass", "Agrees") : badge("uncertain", "Not cleared");
}
