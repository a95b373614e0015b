// Line and interval charts, drawn in SVG at the size that they are shown.

import { h, refresh, svg } from "./dom.js";
import { marker } from "./marks.js";
import { clock, dated, fixed, isNumber } from "./units.js";

const MARGIN = { left: 52, right: 16, top: 30, bottom: 42 };
const TIME_STEPS_S = [
  1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200,
];
const DAY_S = 86_400;

/** `draw` takes {xLabel, yLabel, isTime, leastSpan, line, dots, intervals, limit}.
 *  The line and the dots are lists of [x, y]; an interval is {x, y, u95, verdict, href, title}. */
export function makeChart(label, className = "plain") {
  const drawing = svg("svg", { role: "group", "aria-label": label });
  const element = h(`div.chart.${className}`, drawing);
  let latest = null;
  const draw = (spec) => {
    latest = spec;
    const { clientWidth: width, clientHeight: height } = element;
    if (!spec || !width) return;
    drawing.setAttribute("viewBox", `0 0 ${width} ${height}`);
    refresh(drawing, plot({ line: [], dots: [], intervals: [], ...spec }, width, height));
  };
  new ResizeObserver(() => draw(latest)).observe(element);
  return { element, draw };
}

function plot(spec, width, height) {
  const { line, dots, intervals, limit } = spec;
  const ends = intervals.flatMap(({ x, y, u95 }) => [
    [x, y - (u95 || 0)],
    [x, y + (u95 || 0)],
  ]);
  const points = [...line, ...dots, ...ends];
  const box = { left: MARGIN.left, right: width - MARGIN.right, top: MARGIN.top };
  box.bottom = height - (spec.xLabel ? MARGIN.bottom : MARGIN.bottom - 16);
  const x = scale(
    points.map(([at]) => at),
    box.left,
    box.right,
    0.03,
    spec.isTime ? 10_000 : 0,
  );
  const y = scale(
    [...points.map(([, at]) => at), limit?.y],
    box.bottom,
    box.top,
    0.1,
    spec.leastSpan,
  );
  const size = intervals.length * 12 > width ? (intervals.length * 5 > width ? 5 : 9) : 14;
  return [
    svg("g", isNumber(limit?.y) && unsafeSide(limit, y, box)),
    axes(spec, x, y, box),
    svg("g", isNumber(limit?.y) && limitLine(limit, y, box)),
    svg("polyline.line", { points: line.map(([a, b]) => `${x(a)},${y(b)}`).join(" ") }),
    svg(
      "g",
      dots.map(([a, b]) => svg("circle.dot", { cx: x(a), cy: y(b), r: 4 })),
    ),
    svg(
      "g",
      intervals.map((each) => interval(each, x, y, box, size)),
    ),
  ];
}

function scale(values, from, to, padding, leastSpan = 0) {
  const known = values.filter(isNumber);
  const [least, most] = known.length ? [Math.min(...known), Math.max(...known)] : [0, 1];
  const half = (0.5 + padding) * (Math.max(most - least, leastSpan) || 1);
  const [low, high] = [(least + most) / 2 - half, (least + most) / 2 + half];
  const place = (value) => from + ((value - low) / (high - low)) * (to - from);
  return Object.assign(place, { low, high, pixels: Math.abs(to - from) });
}

function axes({ xLabel, yLabel, isTime }, x, y, box) {
  const xTicks = isTime ? timeTicks(x) : numberTicks(x, 80);
  return svg(
    "g.axes",
    numberTicks(y, Math.min(40, y.pixels / 4)).map(([at, text]) => [
      svg("line", { x1: box.left, x2: box.right, y1: y(at), y2: y(at) }),
      svg("text.end", { x: box.left - 8, y: y(at) + 4 }, text),
    ]),
    xTicks.map(([at, text]) => svg("text.middle", { x: x(at), y: box.bottom + 18 }, text)),
    svg("text.title", { x: 0, y: 13 }, yLabel),
    svg("text.middle.title", { x: (box.left + box.right) / 2, y: box.bottom + 38 }, xLabel),
  );
}

function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  const length = Math.min(Math.floor(high / step) - first + 1, 50) || 0;
  return Array.from({ length }, (_, at) => (first + at) * step);
}

function numberTicks({ low, high, pixels }, leastPixels) {
  const rough = ((high - low) * leastPixels * 0.8) / pixels;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const digits = Math.min(Math.max(-Math.floor(Math.log10(step) + 1e-9), 0), 12);
  return multiples(low, high, step).map((at) => [at, fixed(at, digits)]);
}

function timeTicks({ low, high, pixels }) {
  const isLong = high - low > DAY_S * 1000;
  const roughS = ((high - low) / 1000 / pixels) * (isLong ? 170 : 105);
  const stepS = TIME_STEPS_S.find((each) => each >= roughS) ?? Math.ceil(roughS / DAY_S) * DAY_S;
  const offset = new Date(low).getTimezoneOffset() * 60_000;
  const margin = ((high - low) / pixels) * (isLong ? 60 : 24); // Space for the last label.
  return multiples(low - offset, high - offset - margin, stepS * 1000)
    .map((at) => at + offset)
    .map((at) => [at, isLong ? dated(at, "short") : clock(at, stepS < 60)]);
}

function unsafeSide(limit, y, box) {
  if (limit.safeAbove === undefined) return null;
  const [top, bottom] = limit.safeAbove ? [y(limit.y), box.bottom] : [box.top, y(limit.y)];
  return svg("rect.unsafe", {
    x: box.left,
    y: top,
    width: box.right - box.left,
    height: bottom - top,
  });
}

function limitLine(limit, y, box) {
  const level = (x1, x2, at) => svg("line.limit", { x1, x2, y1: at, y2: at });
  return [
    level(box.left, box.right, y(limit.y)),
    limit.label && level(box.right - 22, box.right, 9),
    svg("text.end.limit-label", { x: box.right - 28, y: 13 }, limit.label),
  ];
}

/** A result without an estimate sits on the axis, so that it is not overlooked. */
function interval({ x: at, y: value, u95, verdict, href, title }, x, y, box, size) {
  const bar = { x1: x(at), x2: x(at), y1: y(value - u95), y2: y(value + u95) };
  return svg(
    href ? "a" : "g",
    { href, tabindex: href && "-1", "data-key": href },
    svg("title", title),
    isNumber(value + u95) && svg(`line.bar.${verdict}`, bar),
    marker(verdict, x(at), isNumber(value) ? y(value) : box.bottom - size / 2, size),
  );
}
