// The station's part of the page.

import { get, ofDevice } from "../../js/api.js";
import { makeChart } from "../../js/chart.js";
import { h } from "../../js/dom.js";
import { notice } from "../../js/marks.js";
import { card, link } from "../../js/parts.js";
import { isReached } from "../../js/results.js";
import { degrees, fixed, isNumber, scaled, symbol, temperature } from "../../js/units.js";
import { makePicture } from "./picture.js";
import * as teach from "./teach.js";

export { comparison } from "./comparison.js";
export const pages = { teach };

export const facts = (f) => [
  !isReached(f) && ["Peak after the oven", temperature(f.peak_core_c)],
  ["Surface", temperature(f.surface_c)],
  isNumber(f.log_reduction) && [
    `Log reduction of ${f.organism}`,
    `${fixed(Math.min(f.log_reduction, 12))} or more`,
  ],
  ["Across the belt", scaled(f.across_m, 1e3, 0, "mm")],
  ["Gate", f.reject ? "Set to reject it" : "Not rejected"],
];

/** A taught product has no profile, and its curve is a smooth one through many pixels. */
export function curves(fields, { times_s: timesS, fitted }) {
  if (!isReached(fields)) return null;
  const chart = makeChart("How the surface cooled");
  chart.draw({
    xLabel: "Seconds since leaving the oven",
    yLabel: `Surface, ${symbol()}`,
    line: fitted.map((value, at) => [timesS[at], degrees(value)]),
    leastSpan: 2,
  });
  return card("How the piece's middle cooled, smoothed", chart.element);
}

export function makeLiveView(name) {
  const { element, draw } = makePicture();
  const update = async () => draw(await get(ofDevice(name, "frame")).catch(() => null));
  return { element, update };
}

export const warning = (status) =>
  status.judged_by === "nothing" && "Nothing passes until this product is taught.";

export const isUsuallyCalibrated = (status) => !["taught", "nothing"].includes(status.judged_by);

export function calibrationHint({ name, status }) {
  if (isUsuallyCalibrated(status)) return null;
  const there = h("a", { href: link("teach", name) }, "Teach this one with a probe");
  return notice("none", "Probed runs suit a product of a simple, known shape. ", there, " instead.");
}

/** A recording with a `piece` is a lesson's reading, not a probed run. */
export const offersRecording = (fields) => !("piece" in fields);
