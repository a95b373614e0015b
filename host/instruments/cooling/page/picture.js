// A station's thermal picture, and beside it the belt that carries judged items away.

import { h, refresh, svg } from "../../js/dom.js";
import { marker, WORDS } from "../../js/marks.js";
import { headline } from "../../js/results.js";
import { degrees, fixed, isNumber, symbol } from "../../js/units.js";

// Lightness rises all the way, so the picture reads without colour too.
const RAMP = [
  [13, 17, 38],
  [59, 28, 98],
  [139, 42, 106],
  [212, 77, 66],
  [247, 150, 50],
  [252, 234, 170],
];
const LABEL_PX = 14;
const HALO_PX = 12;
const ROOMY_PX = 124; // An item this long has room for its verdict in words.

export function makePicture() {
  const canvas = h("canvas");
  const overlay = svg("svg", {
    role: "img",
    "aria-label": "The items in view, with their verdicts",
  });
  const absent = h("p.absent", "No picture from the camera");
  const stage = h("div.stage", canvas, overlay, absent);
  const [low, high, beyond] = [h("span"), h("span"), h("span")];
  const ramp = h("i.ramp");
  ramp.style.background = `linear-gradient(90deg, ${RAMP.map((rgb) => `rgb(${rgb})`)})`;
  const key = h("figcaption", h("span.key", "Surface", low, ramp, high), beyond);

  function draw(frame) {
    absent.hidden = Boolean(frame);
    canvas.hidden = !frame;
    key.classList.toggle("blank", !frame);
    if (!frame) return refresh(overlay);
    const lengths = frame.moving ? 2 : 1;
    beyond.hidden = !frame.moving;
    const figure = frame.items.map(judgedBy).find(Boolean);
    if (figure) beyond.textContent = `Judged by the ${figure}, and moving on →`;
    stage.style.aspectRatio = `${lengths * frame.columns} / ${frame.rows}`;
    canvas.style.width = `${100 / lengths}%`;
    paint(canvas, frame);
    const pixel = stage.clientWidth / lengths / frame.columns;
    refresh(
      overlay,
      frame.items.map((item) => outlined(item, pixel)),
    );
    low.textContent = fixed(degrees(frame.low_c), 0);
    high.textContent = `${fixed(degrees(frame.high_c), 0)} ${symbol()}`;
  }
  return { element: h("figure.picture", stage, key), draw };
}

/** The server sends both figures for every item, and at most one of them is a number. */
const figuresOf = (item) => (isNumber(item.reached_c) ? item : { core_c: item.core_c });

function judgedBy(item) {
  const { label, value } = headline(figuresOf(item));
  return isNumber(value) && label.toLowerCase();
}

export function paint(canvas, { rows, columns, pixels }) {
  const levels = atob(pixels);
  const image = new ImageData(columns, rows);
  for (let at = 0; at < rows * columns; at++)
    image.data.set(colour(levels.charCodeAt(at) || 0), 4 * at);
  Object.assign(canvas, { width: columns, height: rows });
  canvas.getContext("2d").putImageData(image, 0, 0);
}

function colour(level) {
  const place = (level / 256) * (RAMP.length - 1);
  const [from, to] = RAMP.slice(Math.floor(place));
  return [...from.map((value, at) => value + (to[at] - value) * (place % 1)), 255];
}

function outlined(item, pixel) {
  const [width, height] = [Math.abs(item.length) * pixel, Math.abs(item.width) * pixel];
  return svg(
    `g.item.${item.verdict ?? "measuring"}${item.pointed ? ".pointed" : ""}`,
    { transform: `translate(${item.column * pixel} ${item.row * pixel})` },
    item.pointed && box("rect.halo", width + HALO_PX, height + HALO_PX),
    box("rect.outline", width, height),
    item.verdict ? verdictLabel(item, width, height) : width > 3 * LABEL_PX && surfaceLabel(item),
  );
}

function box(selector, width, height) {
  const rx = Math.min(width, height) / 3;
  return svg(selector, { x: -width / 2, y: -height / 2, width, height, rx });
}

function surfaceLabel(item) {
  return [
    svg("rect.tag", { x: -22, y: -11, width: 44, height: 22, rx: 11 }),
    svg("text", { y: 5 }, `${fixed(degrees(item.surface_c), 0)}°`),
  ];
}

function verdictLabel(item, width, height) {
  const [{ verdict }, { value }] = [item, headline(figuresOf(item))];
  const figure = isNumber(value) ? `${fixed(value)}°` : "";
  if (!figure && width < ROOMY_PX) return marker(verdict, 0, 0, LABEL_PX);
  if (width < 72 && width > 44 && height > 40) {
    return [marker(verdict, 0, -10, LABEL_PX), svg("text", { y: 14 }, figure)];
  }
  if (width < 64) return marker(verdict, 0, 0, LABEL_PX);
  if (width < ROOMY_PX || height < 40) {
    return [marker(verdict, -22, 0, LABEL_PX), svg("text", { x: 10, y: 5 }, figure)];
  }
  return [
    marker(verdict, -38, 0, 22),
    svg("text.large", { x: 16, y: -1 }, figure),
    svg("text", { x: 16, y: figure ? 15 : 5 }, WORDS[verdict]),
  ];
}
