// Stored results and alerts, newest first, and their export.

import { address, getSlow } from "../api.js";
import { fill, h } from "../dom.js";
import { filterForm, queryOf } from "../filters.js";
import { notice } from "../marks.js";
import { action, card, empty, heading, outcomeArea } from "../parts.js";
import { recordTable } from "../results.js";
import { sentence } from "../units.js";

export const title = "Records";

const PAGE = 50;
const RESULT_COLUMNS = ["whence", "device", "product", "lot", "estimate", "verdict", "gist"];
const ALERT_COLUMNS = ["raised", "source", "lot", "alert"];

export async function show(visit) {
  const query = queryOf(visit.query);
  const [list, outcome, rows] = [h("div"), outcomeArea(), []];
  const load = async () => {
    const page = await getSlow("records", { ...query, limit: PAGE, before: rows.at(-1)?.number });
    rows.push(...page.rows);
    more.hidden = !page.more;
    const columns = query.kind === "alert" ? ALERT_COLUMNS : RESULT_COLUMNS;
    fill(
      list,
      rows.length ? recordTable(rows, columns) : empty("Nothing matches. Try a longer time."),
    );
  };
  const more = h(
    "button",
    { type: "button", hidden: true, onclick: action(outcome, "Loading…", load) },
    "Show older",
  );
  const download = (file, label) =>
    h("a.button", { href: address("api/export", { ...query, file }), download: true }, label);
  fill(
    visit.root,
    heading(
      title,
      null,
      h("span.quiet.wide", "Export as"),
      download("xlsx", "Excel"),
      download("csv", "CSV"),
      h("a.button", { href: address("#/report", visit.query) }, "Shift report"),
    ),
    filterForm("records", visit.query, await visit.devices()),
    card(null, list, h("div.actions", more), outcome),
  );
  await load().catch((error) => fill(list, notice("fail", sentence(error.message))));
}
