// What each instrument's results mean, and the tables that list them.

import { h } from "./dom.js";
import { badge } from "./marks.js";
import { link, table } from "./parts.js";
import * as units from "./units.js";

const { degrees, degreesApart, duration, fixed, isNumber, percent, temperature } = units;
const FORECAST_HORIZON_S = 30 * 86_400;

function scaled(value, scale, digits, unit, u95) {
  if (!isNumber(value)) return null;
  const numbers = [value, u95].filter(isNumber).map((each) => fixed(each * scale, digits));
  return `${numbers.join(" ± ")} ${unit}`;
}
const share = (f, part) =>
  isNumber(f[part]) ? `${fixed(100 * f[`${part}_low`], 0)} to ${percent(f[`${part}_high`])}` : null;

const INSTRUMENTS = new Map(
  Object.entries({
    station: {
      title: "Conveyor station",
      label: "Core",
      keys: ["core_c", "core_u95_k"],
      safeAbove: true,
      facts: (f) => [
        !isReached(f) && ["Peak after the oven", temperature(f.peak_core_c)],
        ["Surface", temperature(f.surface_c)],
        isNumber(f.log_reduction) && [
          `Log reduction of ${f.organism}`,
          `${fixed(Math.min(f.log_reduction, 12))} or more`,
        ],
        ["Across the belt", scaled(f.across_m, 1e3, 0, "mm")],
        ["Gate", f.reject ? "Set to reject it" : "Not rejected"],
      ],
    },
    handheld: {
      title: "Freezer handheld",
      label: "Warmest point",
      keys: ["warmest_c", "warmest_u95_k"],
      facts: (f) => [
        ["Core", temperature(f.core_c, f.core_u95_k)],
        ["Surface", temperature(f.surface_c, f.surface_u95_k)],
        isNumber(f.front_depth_m) && ["Frozen to", scaled(f.front_depth_m, 1e3, 0, "mm deep")],
        ["Copper block", temperature(f.reference_c)],
        ["Held for", duration(f.held_s)],
      ],
    },
    monitor: {
      title: "Storage monitor",
      note: "judged on its history",
      label: "Core",
      keys: ["core_c", "core_u95_k"],
      facts: (f) => [
        ["Warmest point", temperature(f.warmest_c, f.core_u95_k)],
        ["Coldest point", temperature(f.coldest_c, f.core_u95_k)],
        f.organism && [`Growth of ${f.organism}`, scaled(f.log_growth, 1, 2, "log")],
        [
          "Time left",
          f.time_left_s >= FORECAST_HORIZON_S ? "Over 30 days" : duration(f.time_left_s),
        ],
        ["Watched for", duration(f.watched_s)],
      ],
    },
    prober: {
      title: "Thermal prober",
      label: "Conductivity",
      keys: ["conductivity_w_per_m_k", "conductivity_u95_w_per_m_k"],
      unit: "W/mK",
      note: "not a safety test",
      facts: (f) => [
        [
          "Diffusivity",
          scaled(f.diffusivity_m2_per_s, 1e6, 3, "mm²/s", f.diffusivity_u95_m2_per_s),
        ],
        ["Water", share(f, "water")],
        ["Fat", share(f, "fat")],
        ["Protein", share(f, "protein")],
        ["Sample", temperature(f.baseline_c)],
      ],
    },
  }),
);
const UNKNOWN = { title: "Device", label: "Core", keys: ["core_c", "core_u95_k"], facts: () => [] };

export const instrumentOf = (fields) => INSTRUMENTS.get(fields?.instrument) ?? UNKNOWN;

/** A station sends `reached_c`, if only as null, whenever it does not judge by the core. */
export const isReached = (fields) => "reached_c" in fields;

/** What the verdict rests on, in a result or in an item of the live picture. */
export function judged(fields) {
  if (!isReached(fields)) return instrumentOf(fields);
  const label = ["Cold spot", afterOven(fields)].filter(Boolean).join(", ");
  return { label, keys: ["reached_c", "reached_u95_k"] };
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
  const { label, keys, unit } = judged(fields);
  const [value, u95, limit] = [...keys, "limit_c"].map((key) =>
    isNumber(fields[key]) ? fields[key] : NaN,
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
