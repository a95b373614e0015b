// Record or upload, fit, compare with the active set, push, and roll back.

import { get, ofDevice } from "../api.js";
import { fill, h, refresh } from "../dom.js";
import { makeFitting } from "../fitting.js";
import { instrumentOf } from "../instruments.js";
import { notice } from "../marks.js";
import { card, empty, heading } from "../parts.js";
import { makeHeading, makeHistory, step } from "../sets.js";
import { makeSources } from "../sources.js";

export const title = "Calibrate";

export async function show(visit) {
  const devices = (await visit.devices()).filter(({ heard }) => heard);
  const usual = devices.find(({ status }) => instrumentOf(status).isUsuallyCalibrated(status));
  const name = visit.argument || (usual ?? devices[0])?.name;
  if (!name)
    return fill(visit.root, heading(title), card(null, empty("No device has connected yet.")));
  const [top, hint] = [makeHeading("calibrate", title, devices, name), h("div.outcome")];
  fill(visit.root, top.element, hint);
  let plan;
  try {
    plan = await get(ofDevice(name, "calibration"));
  } catch (error) {
    return visit.root.append(notice("none", `${error.message}.`));
  }
  const sources = makeSources(name, plan);
  const [history, fitting] = [makeHistory(name, plan.product), makeFitting(name, plan, sources)];
  fitting.attend(visit);
  visit.root.append(
    step(1, "Record or upload", h("p.quiet", plan.form.advice), sources.element),
    step(2, "Describe and fit", fitting.form),
    step(3, "Compare and push", fitting.review),
    history.element,
  );
  await visit.every(1000, async () => {
    const [all, now] = await Promise.all([visit.devices(), get(ofDevice(name, "calibration"))]);
    if (now.product !== plan.product) return dispatchEvent(new Event("hashchange"));
    const device = all.find((each) => each.name === name);
    top.update(now, device);
    refresh(hint, instrumentOf(device.status).calibrationHint(device));
    history.update(now, device);
    await sources.update(device);
    fitting.update(now);
  });
}
