// A shift on paper: totals, what did not pass, alerts, probe checks, and room to sign.

import { getSlow } from "../api.js";
import { fill, h } from "../dom.js";
import { filterForm, queryOf } from "../filters.js";
import { badge, notice, VERDICTS, WORDS } from "../marks.js";
import { empty, facts, heading, table } from "../parts.js";
import { CHECK_COLUMNS, delayNote, recordTable } from "../results.js";
import { count, dated, degrees, fixed, isNumber, sentence, temperature } from "../units.js";

export const title = "Shift report";
export const section = "Records";

const BATCH_COLUMNS = [
  ["Device", (batch) => [batch.device, h("small.narrow.terms", termsOf(batch))], "name"],
  ["Product", (batch) => batch.product, "wide tight"],
  ["Lot", (batch) => batch.lot, "label"],
  ["Revision", (batch) => batch.revision || "None", "wide number"],
  ["Limit", limitOf, "wide"],
  ...VERDICTS.map((verdict) => [
    WORDS[verdict],
    (batch) => count(batch.verdicts[verdict] ?? 0),
    "number",
  ]),
  ["Estimates", estimates, "wide number tight"],
];

export async function show(visit) {
  const query = queryOf(visit.query);
  const sheet = h("article.card.sheet", h("p.waiting", "Counting…"));
  const printing = h(
    "button.primary.screen-only",
    { type: "button", onclick: () => print() },
    "Print",
  );
  fill(
    visit.root,
    heading(title, null, printing),
    filterForm("report", visit.query, await visit.devices()),
    sheet,
  );
  try {
    fill(sheet, contents(query, await getSlow("report", query)));
  } catch (error) {
    fill(sheet, notice("fail", sentence(error.message)));
  }
}

function contents(query, report) {
  const total = (verdict) =>
    report.batches.reduce((sum, batch) => sum + (batch.verdicts[verdict] ?? 0), 0);
  const notPassed = total("fail") + total("uncertain") + total("none");
  const checkColumns = [
    ["Time", (check) => [dated(check.time), h("small.narrow", check.device)], "time"],
    ["Device", (check) => check.device, "wide tight"],
    ...CHECK_COLUMNS,
  ];
  return [
    facts([
      ["From", query.from ? dated(query.from, "short") : "The first record"],
      ["To", dated(query.to ?? Date.now(), "short")],
      ["Time zone", Intl.DateTimeFormat().resolvedOptions().timeZone],
      ["Device", query.device ?? "All"],
      ["Product", query.product ?? "All"],
      ["Lot", query.lot ?? "All"],
    ]),
    h(
      "div.totals",
      VERDICTS.map((verdict) => h("div", h("b", count(total(verdict))), badge(verdict))),
    ),
    part("By lot", report.batches, (rows) => table(BATCH_COLUMNS, rows)),
    part("Changes of settings", report.changes, (rows) =>
      recordTable(rows, ["date", "device", "change"]),
    ),
    part("Probe checks", report.checks, (rows) => table(checkColumns, rows)),
    part(
      "Alerts",
      report.alerts,
      (rows) => recordTable(rows, ["date", "device", "lot", "alert"]),
      report.alert_count,
    ),
    part(
      "Did not pass",
      report.not_passed,
      (rows) => recordTable(rows, ["date", "device", "lot", "estimate", "verdict", "reasons"]),
      notPassed,
    ),
    h(
      "div.signatures",
      ["Action taken", "Reviewed by", "Signature and date"].map((label) => h("p", label)),
    ),
  ];
}

function part(name, rows, listed, total = rows.length) {
  const rest = `These are the first ${rows.length} of ${count(total)}. Export the records for them all.`;
  return h(
    "section",
    h("h2", name),
    rows.length ? listed(rows) : empty("None."),
    total > rows.length && h("p.quiet", rest),
  );
}

function limitOf({ limit_c: limitC, rules, organisms }) {
  if (isNumber(limitC)) return h("span.tight", temperature(limitC));
  return [...rules, ...organisms.map((name) => `growth of ${name}`)].join(", ") || null;
}

function termsOf(batch) {
  const [revision, limit] = [batch.revision, limitOf(batch)];
  return [revision ? `Revision ${revision}` : "Not calibrated", limit && [h("br"), "Limit: ", limit]];
}

function estimates(batch) {
  const { lowest_c: lowest, highest_c: highest } = batch;
  if (!isNumber(lowest)) return null;
  return [`${fixed(degrees(lowest))} to ${temperature(highest)}`, delayNote(batch)];
}
