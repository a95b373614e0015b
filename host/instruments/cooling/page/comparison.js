// A station's fitted set beside the active one, from probed runs or from lessons.

import { makeChart } from "../../js/chart.js";
import { amount, coefficients, numberColumn, RUN_COLUMN } from "../../js/comparison.js";
import { h } from "../../js/dom.js";
import { notice } from "../../js/marks.js";
import { facts, table } from "../../js/parts.js";
import * as units from "../../js/units.js";

const { degrees, degreesApart, difference, inUnit, isNumber, symbol, temperature } = units;

const ENOUGH_RUNS = 3;
const MORE_RUNS = "Three or more runs would show how items vary, and narrow the intervals.";

export function comparison(fit) {
  if (fit.set.values.taught) return taught(fit);
  return coefficients(fit, errors, fit.set.fit.runs.length < ENOUGH_RUNS && MORE_RUNS);
}

function errors({ runs }, old) {
  const columns = [
    RUN_COLUMN,
    ["Probed core", (run) => temperature(run.probed_core_c), "wide number tight"],
    numberColumn(`Error: ${old}`, (run) => difference(run.old_error_k, run.old_core_u95_k)),
    numberColumn("Error: new", (run) => difference(run.error_k, run.core_u95_k)),
  ];
  return table(columns, runs);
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
