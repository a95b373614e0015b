// Verdicts and states. Each has a word and a shape of its own, so none rests on colour.

import { h, svg } from "./dom.js";

// Each verdict's outline, within ±10 of the origin, and the sign that is drawn inside it.
const SHAPES = {
  pass: ["M-10 0a10 10 0 1 0 20 0a10 10 0 1 0-20 0", "M-4.5 .5l3 3l6-7"],
  fail: ["M-9-9h18v18h-18z", "M-4-4l8 8m0-8l-8 8"],
  uncertain: ["M0-10.5L11 9H-11z", "M0-3v5m0 3.6v.1"],
  none: ["M-10 0a10 10 0 1 0 20 0a10 10 0 1 0-20 0", "M-4.5 0h9"],
};
export const WORDS = { pass: "Pass", fail: "Fail", uncertain: "Uncertain", none: "No verdict" };
export const VERDICTS = ["pass", "fail", "uncertain"];

export const kindOf = (verdict) => (VERDICTS.includes(verdict) ? verdict : "none");

/** A verdict's shape for use inside a drawing. A small one is drawn without its sign. */
export function marker(verdict, x, y, size) {
  const [shape, sign] = SHAPES[kindOf(verdict)];
  return svg(
    `g.marker.${kindOf(verdict)}`,
    { transform: `translate(${x} ${y}) scale(${size / 20})` },
    svg("path.shape", { d: shape }),
    size >= 12 && svg("path.sign", { d: sign }),
  );
}

export function icon(verdict) {
  const attributes = { viewBox: "-12 -12 24 24", "aria-hidden": "true" };
  return svg("svg.icon", attributes, marker(verdict, 0, 0, 20));
}

export function badge(verdict, word = WORDS[kindOf(verdict)]) {
  return h(`span.badge.${kindOf(verdict)}`, icon(verdict), word);
}

export function notice(verdict, ...text) {
  return h(`div.notice.${kindOf(verdict)}`, icon(verdict), h("span", text));
}

export function stateBadge({ state, status }) {
  if (state === "online") return badge("pass", "Online");
  if (state === "unknown") return badge("uncertain", "Not heard");
  return badge("none", status.state ? "Offline" : "Never connected");
}
