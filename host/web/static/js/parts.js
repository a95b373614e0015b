// Pieces that several pages are made of.

import { fill, h } from "./dom.js";
import { notice } from "./marks.js";
import { inUnit, NONE, sentence } from "./units.js";

export const link = (page, name) => `#/${page}/${encodeURIComponent(name)}`;

export function heading(title, about, ...actions) {
  return h(
    "header.heading",
    h("div", h("h1", title), about && h("p.quiet", about)),
    h("div.actions", actions),
  );
}

export function card(title, ...content) {
  return h("section.card", title && h("h2", title), content);
}

export const empty = (text) => h("p.empty", text);

/** Pairs of a name and a value. One that is false is left out. */
export function facts(pairs) {
  const shown = pairs.filter(Boolean);
  return h(
    "dl.facts",
    shown.map(([name, value]) => h("div", h("dt", name), h("dd", value ?? NONE))),
  );
}

/** Each column is [title, the cell for a row, classes]. A phone leaves out those that are "wide". */
export function table(columns, rows) {
  const cell = (tag, [, , classes], content) => h(tag, { class: classes }, content ?? NONE);
  return h(
    "div.scroll",
    h(
      "table",
      h(
        "thead",
        h(
          "tr",
          columns.map((column) => cell("th", column, column[0])),
        ),
      ),
      h(
        "tbody",
        rows.map((row) =>
          h(
            "tr",
            { "data-key": row.number },
            columns.map((each) => cell("td", each, each[1](row))),
          ),
        ),
      ),
    ),
  );
}

export const field = (label, control) => h("label.field", h("span", label), control);

/** Options are values, or pairs of a value and its label. */
export function select(attributes, options, chosen) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  return h(
    "select",
    attributes,
    pairs.map(([value, label]) => h("option", { value, selected: value === chosen }, label)),
  );
}

export const valuesOf = (form) => Object.fromEntries(new FormData(form));

/** A listener that runs `work` once at a time, and shows in `outcome` what comes of it. */
export function action(outcome, waiting, work) {
  return async (event) => {
    event.preventDefault();
    const button = event.submitter ?? event.currentTarget;
    if (button.disabled) return;
    button.disabled = true;
    fill(outcome, h("p.waiting", waiting));
    try {
      fill(outcome, await work(event));
    } catch (error) {
      fill(outcome, notice("fail", inUnit(sentence(error.message))));
    } finally {
      button.disabled = false;
    }
  };
}

export const outcomeArea = () => h("div.outcome", { role: "status" });

/** What a device said to a set or a command. */
export function answered(device, what, { outcome, reason }) {
  if (outcome === "accepted") return notice("pass", `${device} accepted ${what}.`);
  if (outcome === "refused") return notice("fail", `${device} refused ${what}: ${reason}`);
  if (outcome === "waiting") {
    return notice("uncertain", `${device} is offline. It will get ${what} when it returns.`);
  }
  return notice("uncertain", `${device} has not answered about ${what}, and may yet take it.`);
}
