// The fields that describe a fit, with temperatures in the page's unit.

import { h } from "./dom.js";
import { field, select } from "./parts.js";
import { degrees, degreesApart, symbol, unit } from "./units.js";

const DEGREES = /^\s*([+-]?(?:\d+\.?\d*|\.\d+))\s*°?\s*([CFK]?)\s*$/i;
const ZERO_C_K = 273.15;

/** `values()` gives each with its unit. `offer(settings)` fills those that nobody has touched. */
export function makeSettings({ form, settings }) {
  const [entries, hint] = [form.settings.map(makeEntry), h("p.quiet")];
  const within = (group) =>
    h(
      "div.fields",
      entries.filter((each) => each.group === group).map((each) => each.element),
    );
  const folded = [...new Set(form.settings.map(({ group }) => group))].filter(Boolean);

  function redraw() {
    const known = Object.keys(settings).length ? "The device's settings are filled in. " : "";
    hint.textContent = `${known}Give each quantity its unit; a bare temperature is ${symbol()}.`;
    for (const each of entries) each.redraw();
  }
  function offer(known) {
    for (const each of entries) each.offer(known[each.name] ?? "");
  }
  offer(settings);
  redraw();
  return {
    element: [
      hint,
      within(""),
      folded.map((group) => h("details", h("summary", group), within(group))),
    ],
    values: () => Object.fromEntries(entries.map((each) => [each.name, each.value()])),
    offer,
    redraw,
  };
}

/** It keeps the text that was meant beside the text that is shown, so a change of unit rounds
 *  nothing, and a bare number stays in the unit in which it was typed. */
function makeEntry({ name, label, example, options, group, degrees: kind }) {
  const control = options.length ? select({ name }, ["", ...options]) : h("input", { name });
  let [meant, isTouched] = ["", false];
  for (const type of ["input", "change"]) {
    control.addEventListener(type, () => {
      if (control.value === inPageUnit(meant, kind)) return;
      [meant, isTouched] = [withUnit(control.value, kind, unit()), true];
    });
  }
  function redraw() {
    const shown = inPageUnit(meant, kind);
    if (!options.length) control.placeholder = `e.g. ${inPageUnit(example, kind, 0)}`;
    else if (![...control.options].some(({ value }) => value === shown))
      control.append(h("option", { value: shown }, shown));
    control.value = shown;
  }
  function offer(text) {
    if (isTouched || meant === withUnit(text, kind, "C")) return;
    meant = withUnit(text, kind, "C");
    redraw();
  }
  return { name, group, element: field(label, control), value: () => meant, offer, redraw };
}

function withUnit(text, kind, letter) {
  const [, number, stated] = (kind && text.match(DEGREES)) || [];
  return number && !stated ? `${number}${letter}` : text;
}

/** A setting's text, converted if it is a temperature or a difference (`kind`) in another unit. */
export function inPageUnit(text, kind, digits = 2) {
  const [, number, stated] = (kind && text.match(DEGREES)) || [];
  const letter = stated?.toUpperCase() || "C";
  if (!number || letter === unit()) return text;
  if (kind === "difference") {
    return `${+degreesApart(letter === "F" ? number / 1.8 : +number).toFixed(2)}${unit()}`;
  }
  const celsius = { C: +number, F: (number - 32) / 1.8, K: number - ZERO_C_K }[letter];
  return `${+degrees(celsius).toFixed(digits)}${unit()}`;
}
