// The filter that Records and the shift report share. It lives in the address, so it can be kept.

import { address } from "./api.js";
import { h } from "./dom.js";
import { VERDICTS, WORDS } from "./marks.js";
import { field, select, valuesOf } from "./parts.js";

const HOUR_MS = 3_600_000;
const PERIODS = [
  ["8", "Last 8 hours"],
  ["12", "Last 12 hours"],
  ["24", "Last 24 hours"],
  ["168", "Last 7 days"],
  ["all", "Any time"],
  ["chosen", "From, to…"],
];
const KINDS = [
  ["result", "Results"],
  ["alert", "Alerts"],
];

/** The API's query. Times are the browser's local ones until here. */
export function queryOf({ period = "8", from, to, device, product, lot, verdict, kind }) {
  const utc = (time) => (time ? new Date(time).toJSON() : null);
  const span =
    period === "chosen"
      ? { from: utc(from), to: utc(to) }
      : { from: utc(Date.now() - period * HOUR_MS) };
  return { ...span, device, product, lot, kind, verdict: kind === "alert" ? null : verdict };
}

/** A report covers every kind and verdict, so `page` decides whether those can be chosen. */
export function filterForm(page, given, devices) {
  const any = (label, options) => [["", label], ...options];
  const known = (names, chosen) => [...new Set([...names, chosen])].filter(Boolean).sort();
  const names = known(
    devices.map(({ name }) => name),
    given.device,
  );
  const products = known(devices.flatMap(({ revisions }) => Object.keys(revisions)));
  const time = (name) => h("input", { name, type: "datetime-local", value: given[name] });
  const ends = [field("From", time("from")), field("To", time("to"))];
  const period = select({ name: "period", onchange: () => showEnds() }, PERIODS, given.period);
  const showEnds = () => ends.forEach((each) => (each.hidden = period.value !== "chosen"));
  showEnds();
  const onsubmit = (event) => {
    event.preventDefault();
    const hash = address(`#/${page}`, valuesOf(event.target));
    if (hash === location.hash) dispatchEvent(new Event("hashchange"));
    location.hash = hash;
  };
  const verdicts = VERDICTS.map((verdict) => [verdict, WORDS[verdict]]);
  return h(
    "form.card.fields.screen-only",
    { onsubmit },
    field("Time", period),
    ends,
    field("Device", select({ name: "device" }, any("Any device", names), given.device)),
    field(
      "Product",
      h("input", {
        name: "product",
        value: given.product,
        list: "products",
        placeholder: "Any product",
      }),
    ),
    h(
      "datalist",
      { id: "products" },
      products.map((value) => h("option", { value })),
    ),
    field("Lot", h("input", { name: "lot", value: given.lot, placeholder: "Any lot" })),
    page === "records" && [
      field("Verdict", select({ name: "verdict" }, any("Any verdict", verdicts), given.verdict)),
      field("Kind", select({ name: "kind" }, KINDS, given.kind)),
    ],
    h("button.primary", "Show"),
  );
}
