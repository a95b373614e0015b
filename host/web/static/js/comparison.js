// A fitted set beside the active one.

import { h } from "./dom.js";
import { instrumentWith } from "./instruments.js";
import { notice } from "./marks.js";
import { table } from "./parts.js";
import { degreesApart, fixed, inUnit, isNumber, NONE, symbol } from "./units.js";

export function comparison(fit) {
  const own = instrumentWith(fit.set.method);
  const warnings = (fit.set.fit.warnings ?? []).filter((each) => !fit.questions.includes(each));
  return [
    fit.questions.map((question) => notice("fail", inUnit(question))),
    fit.file_notes.map((note) => notice("uncertain", note)), // They quote the file, so keep its units.
    warnings.map((warning) => notice("uncertain", inUnit(warning))),
    own.comparison?.(fit) ?? coefficients(fit, own.errors),
    h("details", h("summary", "The fit in full, in °C and K"), h("pre", fit.report)),
  ];
}

/** The coefficients, beside the table of each set's errors that `errors(set.fit, old)` gives. */
export function coefficients({ set, changes, active_revision: active, revision }, errors, advice) {
  const old = active ? `Revision ${active}` : "Uncalibrated";
  const values = [
    ["Coefficient", (change) => change.label],
    active && [old, (change) => amount(change.active, null, change.unit), "number"],
    ["New (95 %)", (change) => amount(change.new, change.new_u95, change.unit), "number"],
  ];
  return [
    revision > 0 &&
      !active &&
      notice("none", `No calibration of this kind is known here for revision ${revision}, the one in use.`),
    advice && notice("uncertain", advice),
    h("div.pair.even", errors(set.fit, old.toLowerCase()), table(values.filter(Boolean), changes)),
  ];
}

export function amount(value, u95, unit) {
  if (!isNumber(value)) return NONE;
  if (unit === "K") return amount(degreesApart(value), degreesApart(u95 ?? NaN), symbol());
  const digits = Math.abs(value) < 1 && unit !== "%" ? 3 : Math.abs(value) < 100 ? 2 : 0;
  return `${fixed(value, digits)}${isNumber(u95) ? ` ± ${fixed(u95, digits)}` : ""} ${unit}`;
}

export const RUN_COLUMN = ["Run", (run) => run.name, "label"];
export const numberColumn = (title, cell) => [title, cell, "number tight"];
