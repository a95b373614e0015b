// Teach a station its product: probe the pieces that it points to, then fit, compare and push.

import { get, ofDevice, send } from "../../js/api.js";
import { fill, h, refresh } from "../../js/dom.js";
import { makeFitting } from "../../js/fitting.js";
import { notice } from "../../js/marks.js";
import * as parts from "../../js/parts.js";
import { makeHeading, makeHistory, step } from "../../js/sets.js";
import { sentence } from "../../js/units.js";
import { makeLesson } from "./lesson.js";
import { makeReadings } from "./readings.js";

const { action, answered, card, empty, field, heading, outcomeArea, select } = parts;

export const title = "Teach";

const JUDGED_BY = {
  nothing: ["uncertain", "is not taught yet, so none of it passes."],
  described: ["none", "is judged from its described shape. Teaching needs no shape."],
  taught: ["pass", "is taught. Teach it again when the product or the line has changed."],
};

export async function show(visit) {
  const stations = (await visit.devices()).filter(({ status }) => status.instrument === "station");
  const name = visit.argument || stations[0]?.name;
  if (!name)
    return fill(visit.root, heading(title), card(null, empty("No station has connected yet.")));
  const top = makeHeading("teach", title, stations, name);
  fill(visit.root, top.element);
  let course;
  try {
    course = await get(ofDevice(name, "teaching"));
  } catch (error) {
    return visit.root.append(notice("none", sentence(error.message)));
  }
  const station = stations.find((each) => each.name === name);
  const [lesson, readings] = [makeLesson(name, course, station?.status), makeReadings(name)];
  const [history, standing] = [makeHistory(name, course.product), h("div")];
  const fitting = makeFitting(name, course, readings);
  fitting.attend(visit);
  visit.onUnit.push(lesson.redraw);
  visit.root.append(
    step(1, "Choose the product", productForm(name, station, course.product), standing),
    step(2, "Probe the pieces that it points to", h("p.quiet", course.form.advice), lesson.element),
    step(3, "Fit", readings.element, fitting.form),
    step(4, "Compare and push", fitting.review),
    history.element,
  );
  await visit.every(1000, async () => {
    const [all, now] = await Promise.all([visit.devices(), get(ofDevice(name, "teaching"))]);
    if (now.product !== course.product) return dispatchEvent(new Event("hashchange"));
    const device = all.find((each) => each.name === name);
    top.update(now, device);
    refresh(standing, standingOf(device, now.product));
    lesson.update(now, device);
    history.update(now, device);
    readings.update(now.lessons);
    fitting.update(now);
  });
  visit.every(250, async () => lesson.see(await get(ofDevice(name, "frame")).catch(() => null)));
}

function standingOf({ name, state, status }, product) {
  if (state !== "online") return notice("uncertain", `${name} must be online to be taught.`);
  if (!Object.hasOwn(JUDGED_BY, status.judged_by)) {
    return notice("uncertain", `${name} runs a version that cannot be taught. Update it first.`);
  }
  const [verdict, text] = JUDGED_BY[status.judged_by];
  return notice(verdict, `The product ${product} ${text}`);
}

function productForm(name, station, product) {
  const outcome = outcomeArea();
  const change = action(outcome, "Sending…", async ({ target }) => {
    const given = parts.valuesOf(target);
    const order = { command: "choose_product", arguments: given, expected: { product } };
    return answered(name, "the change", await send(ofDevice(name, "commands"), order));
  });
  const products = [...new Set([...Object.keys(station?.revisions ?? {}), product])];
  return [
    h(
      "form.fields",
      { onsubmit: change },
      field("Product on the belt", select({ name: "product" }, products, product)),
      h("button", "Change product"),
    ),
    outcome,
  ];
}
