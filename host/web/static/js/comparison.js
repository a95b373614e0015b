// A fitted set beside the active one.

import { h } from "./dom.js";
import { notice } from "./marks.js";
import { table } from "./parts.js";
import {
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

export function comparison({ set, changes, report, file_notes: notes, active_revision: active }) {
  const old = active ? `Revision ${active}` : "Uncalibrated";
  const runs = set.fit.runs ?? [];
  const few = set.method === "cooling" && runs.length < ENOUGH_RUNS;
  const values = [
    ["Coefficient", (change) => change.label],
    active && [old, (change) => amount(change.active, null, change.unit), "number tight"],
    ["New (95 %)", (change) => amount(change.new, change.new_u95, change.unit), "number tight"],
  ];
  return [
    notes.map((note) => notice("uncertain", note)), // They quote the file, so keep its units.
    (set.fit.warnings ?? []).map((warning) => notice("uncertain", inUnit(warning))),
    few &&
      notice(
        "uncertain",
        "Three or more runs would show how items vary, and narrow the intervals.",
      ),
    h("div.pair.even", errors(set, old), table(values.filter(Boolean), changes)),
    h("details", h("summary", "The fit in full"), h("pre", report)),
  ];
}

function amount(value, u95, unit) {
  if (!isNumber(value)) return NONE;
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
