// One result: its verdict and reasons, what it was drawn from, and the probe that verifies it.

import { get } from "../api.js";
import { makeChart } from "../chart.js";
import { fill, h } from "../dom.js";
import { instrumentOf } from "../instruments.js";
import { badge, kindOf, notice } from "../marks.js";
import * as parts from "../parts.js";
import { makeProbeField } from "../probing.js";
import * as results from "../results.js";
import * as units from "../units.js";

const { action, card, empty, facts, field, heading, select, table, valuesOf } = parts;
const { afterOven, bigEstimate, CHECK_COLUMNS, headline, isReached } = results;
const { degrees, degreesApart, fixed, inUnit, isNumber, symbol } = units;

export const title = "Result";
export const section = "Records";

const PROBE_RANGE_C = [-80, 140];
const millivolts = (volts) => volts * 1e3;

export async function show({ root, argument }) {
  const { row, trace, checks } = await get(`results/${argument || 0}`);
  const about = `${row.device} · ${units.dated(row.time)}`;
  const curves = trace
    ? (instrumentOf(row.fields).curves(row.fields, trace) ?? figures(row.fields, trace))
    : card(null, empty("No curve was fitted for this result."));
  const probed = isReached(row.fields) ? "reached" : "core";
  const canVerify = [`${probed}_c`, `${probed}_u95_k`].every((key) => isNumber(row.fields[key]));
  const warning = h("div.outcome");
  const judgement = h("div");
  const showStanding = (check) => {
    fill(warning, check?.warning && notice(check.outcome, inUnit(check.warning)));
    fill(judgement, verdictCard(row, check?.refutes_pass));
  };
  showStanding(checks.at(-1));
  const verify = canVerify && verifying(row, checks, showStanding);
  fill(root, heading(title, about), warning, judgement, curves, verify);
}

function verdictCard({ fields, verdict, id }, isRefuted) {
  const { label, limit, unit } = headline(fields);
  const reasons = inUnit(fields.reasons).split(/(?<=\.) (?=[A-Z])/);
  return h(
    `section.card.verdict.${isRefuted ? "fail" : kindOf(verdict)}`,
    h(
      "div.lead",
      h("p.quiet", label),
      bigEstimate(fields),
      isRefuted ? badge("fail", "Unsafe pass") : badge(verdict),
    ),
    h(
      "div.stack",
      h(
        "ul.reasons",
        reasons.map((reason) => h("li", reason)),
      ),
      facts([
        isNumber(limit) && ["Limit", `${fixed(limit)} ${unit}`],
        ...instrumentOf(fields).facts(fields),
        ["Product", fields.product],
        ["Lot", fields.lot],
        ["Operator", fields.operator],
        ["Calibration", fields.revision ? `Revision ${fields.revision}` : "Not calibrated"],
        ["Sensor", fields.sensor],
        ["Id", h("code", id)],
      ]),
    ),
  );
}

function figures(fields, trace) {
  const instrument = instrumentOf(fields);
  const [name, unit, level, apart] = {
    surface_c: ["Surface", symbol(), degrees, degreesApart],
    signal_v: ["Signal", "mV", millivolts, millivolts],
    rise_k: ["Rise", symbol(), degreesApart, degreesApart],
  }[trace.quantity];
  const [perS, timeUnit] = trace.times_s.at(-1) > 1800 ? [1 / 3600, "Hours"] : [1, "Seconds"];
  const against = (values, convert) =>
    values.map((value, at) => [trace.times_s[at] * perS, convert(value)]);
  const xLabel = `${timeUnit} since ${instrument.since}`;
  const [curve, misses] = [
    makeChart("The measured curve and its fit"),
    makeChart("Residuals", "short"),
  ];
  curve.draw({
    yLabel: `${name}, ${unit}`,
    dots: against(trace.measured, level),
    line: against(trace.fitted, level),
    leastSpan: trace.quantity === "surface_c" ? 2 : 0,
  });
  misses.draw({
    xLabel,
    yLabel: `Residuals, ${unit}`,
    dots: against(trace.residuals, apart),
    limit: { y: 0 },
    leastSpan: 0.05,
  });
  const legend = h("p.legend", h("span.dots", "Measured"), h("span.stroke", instrument.fit_label));
  const measured = trace.times_s.length
    ? [curve.element, misses.element]
    : empty("No surface readings.");
  return h(
    "div.pair",
    card(null, h("div.spread", h("h2", "Measured curve"), legend), measured),
    card(instrument.profile_title, profile(fields, trace, instrument)),
  );
}

function profile(fields, trace, instrument) {
  if (!trace.inside.length) return empty("There is no estimate of the inside for this result.");
  const isRise = trace.quantity === "rise_k";
  const [perM, lengthUnit] = units.unit() === "F" ? [1 / 0.0254, "Inches"] : [1e3, "Millimetres"];
  const line = trace.inside.map((value, at) => [
    trace.depths_m[at] * perM,
    (isRise ? degreesApart : degrees)(value),
  ]);
  const { limit } = headline(fields);
  const core = {
    x: line.at(-1)[0],
    y: degrees(fields.core_c ?? NaN),
    u95: degreesApart(fields.core_u95_k ?? NaN),
  };
  const isJudged = instrument.name && instrument.key === "core_c" && !instrument.by_history;
  const verdict = isJudged ? kindOf(fields.verdict) : "none";
  const chart = makeChart("The profile inside the food", "filling");
  chart.draw({
    xLabel: `${lengthUnit} from the ${isRise ? "probe" : "surface to the core"}`,
    yLabel: `${isRise ? "Rise" : "Temperature"}, ${symbol()}`,
    line,
    leastSpan: isRise ? 0 : 2,
    intervals: isNumber(core.y) ? [{ ...core, verdict, title: "The core" }] : [],
    limit: {
      y: limit,
      label: `Limit ${fixed(limit)} ${symbol()}`,
      safeAbove: instrument.safe_above,
    },
  });
  return [chart.element, instrument.profile_note && h("p.quiet.small", instrument.profile_note)];
}

function verifying(row, checks, showStanding) {
  const [min, max] = PROBE_RANGE_C.map(degrees);
  const [outcome, list, probe] = [parts.outcomeArea(), h("div"), makeProbeField({ min, max })];
  const columns = [["Time", (check) => units.moment(check.time), "wide time"], ...CHECK_COLUMNS];
  const showChecks = (all) => fill(list, all.length > 0 && table(columns, all));
  const record = action(outcome, "Saving…", ({ target }) => {
    const { against, operator } = valuesOf(target);
    return probe.save(`results/${row.number}/checks`, { against, operator }, (answer) => {
      const { check, alert } = answer;
      probe.input.value = "";
      showChecks(answer.checks);
      showStanding(check);
      const finding = notice(check.outcome, `${inUnit(check.finding)} The reading is saved.`);
      return [finding, alert && notice("fail", alert)];
    });
  });
  showChecks(checks);
  const moments = [
    ["core_c", "At once"],
    ["peak_core_c", "When it stopped rising"],
  ];
  const how = isReached(row.fields)
    ? `Read the probe in this piece's cold spot ${afterOven(row.fields) ?? "at the taught delay"}`
    : "Pierce this item to its core";
  return card(
    "Verify with a probe",
    h("p.quiet", `${how}, and enter the reading. To correct one, enter it again.`),
    h(
      "form.fields",
      { onsubmit: record },
      probe.element,
      isNumber(row.fields.peak_core_c) && field("Read", select({ name: "against" }, moments)),
      field("Your name", h("input", { name: "operator", maxlength: 100 })),
      h("button.primary", "Save reading"),
    ),
    outcome,
    list,
  );
}
