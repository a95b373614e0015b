// A fitted set beside the active one.

import { makeChart } from "./chart.js";
import { h } from "./dom.js";
import { notice } from "./marks.js";
import { facts, table } from "./parts.js";
import {
  degrees,
  degreesApart,
  difference,
  fixed,
  inUnit,
  isNumber,
  NONE,
  symbol,
  temperature,
} from "./units.js";

const ENOUGH_RUNS = 3;

export function comparison(fit) {
  const warnings = (fit.set.fit.warnings ?? []).filter((each) => !fit.questions.includes(each));
  return [
    fit.questions.map((question) => notice("fail", inUnit(question))),
    fit.file_notes.map((note) => notice("uncertain", note)), // They quote the file, so keep its units.
    warnings.map((warning) => notice("uncertain", inUnit(warning))),
    fit.set.values.taught ? taught(fit) : calibrated(fit),
    h("details", h("summary", "The fit in full, in °C and K"), h("pre", fit.report)),
  ];
}

/** Each estimate was made without its own reading, so these errors are what new pieces will get. */
function taught({ set: { fit }, active_revision: active }) {
  const aside = fit.readings.filter((each) => each.set_aside);
  const used = fit.readings.filter((each) => !each.set_aside && isNumber(each.estimate_c));
  const probed = used.map((each) => degrees(each.probe_c));
  const chart = makeChart("Estimates against the probe");
  chart.draw({
    xLabel: `Probe, ${symbol()}; on the line, the two agree`,
    yLabel: `Estimate without that reading, ${symbol()}`,
    dots: used.map((each, at) => [probed[at], degrees(each.estimate_c)]),
    line: [Math.min(...probed), Math.max(...probed)].map((end) => [end, end]),
  });
  const apart = (kelvin) => amount(degreesApart(kelvin ?? NaN), null, symbol());
  const figures = facts([
    ["Readings used", `${used.length} of ${fit.readings.length}`],
    ["Usual interval (95 %)", `± ${apart(fit.u95_k)}`],
    ["Mean error: new", apart(fit.mean_error_k)],
    active && [`Mean error: revision ${active}`, apart(fit.old_mean_error_k)],
  ]);
  const columns = [
    ["Set aside", (each) => each.name, "label"],
    ["Probe", (each) => temperature(each.probe_c), "tight"],
    ["Why", (each) => inUnit(each.set_aside)],
  ];
  return [
    fit.advice.map((advice) => notice("uncertain", inUnit(advice))),
    h("div.pair", chart.element, h("div.stack", figures, aside.length > 0 && table(columns, aside))),
  ];
}

function calibrated({ set, changes, active_revision: active, revision }) {
  const old = active ? `Revision ${active}` : "Uncalibrated";
  const runs = set.fit.runs ?? [];
  const few = set.method === "cooling" && runs.length < ENOUGH_RUNS;
  const values = [
    ["Coefficient", (change) => change.label],
    active && [old, (change) => amount(change.active, null, change.unit), "number"],
    ["New (95 %)", (change) => amount(change.new, change.new_u95, change.unit), "number"],
  ];
  return [
    revision > 0 &&
      !active &&
      notice("none", `No calibration of this kind is known here for revision ${revision}, the one in use.`),
    few &&
      notice(
        "uncertain",
        "Three or more runs would show how items vary, and narrow the intervals.",
      ),
    h("div.pair.even", errors(set, old), table(values.filter(Boolean), changes)),
  ];
}

function amount(value, u95, unit) {
  if (!isNumber(value)) return NONE;
  if (unit === "K") return amount(degreesApart(value), degreesApart(u95 ?? NaN), symbol());
  const digits = Math.abs(value) < 1 && unit !== "%" ? 3 : Math.abs(value) < 100 ? 2 : 0;
  return `${fixed(value, digits)}${isNumber(u95) ? ` ± ${fixed(u95, digits)}` : ""} ${unit}`;
}

/** How far each set is from the reference records. */
function errors({ method, fit }, old) {
  const named = ["Run", (run) => run.name, "label"];
  const number = (title, cell) => [title, cell, "number tight"];
  if (method === "cooling") {
    const columns = [
      named,
      ["Probed core", (run) => temperature(run.probed_core_c), "wide number tight"],
      number(`Error: ${old.toLowerCase()}`, (run) =>
        difference(run.old_error_k, run.old_core_u95_k),
      ),
      number("Error: new", (run) => difference(run.error_k, run.core_u95_k)),
    ];
    return table(columns, fit.runs);
  }
  if (method === "storage") {
    const rms = (key) => (run) => amount(degreesApart(Math.sqrt(run[key])), null, symbol());
    return table(
      [
        named,
        number(`RMS error: ${old.toLowerCase()}`, rms("old_mse_k2")),
        number("RMS error: new", rms("mse_k2")),
      ],
      fit.runs,
    );
  }
  if (method === "freezer") {
    const rows = [
      ["step_signal_v", "Step's signal", 1e3, "mV"],
      ["step_face_k", "Step's face", 1, "K"],
      ["block_signal_v", "Block's signal", 1e3, "mV"],
    ];
    const misfit =
      (of) =>
      ([key, , scale, unit]) =>
        amount(of[key] * scale, null, unit);
    const columns = [
      ["Record", (row) => row[1]],
      number(`Misfit: ${old.toLowerCase()}`, misfit(fit.old_residuals)),
      number("Misfit: new", misfit(fit.residuals)),
    ];
    return table(
      columns,
      rows.filter(([key]) => key in fit.residuals),
    );
  }
  const error = (name) =>
    number(`Error in ${name}`, (row) => amount(100 * (row[`${name}_error`] ?? NaN), null, "%"));
  return table(
    [["Material", (row) => row.material], error("conductivity"), error("diffusivity")],
    fit.references,
  );
}
