// Fitting, comparing and pushing. A comparison is cleared when its files or settings change.

import { ofDevice, send } from "./api.js";
import { comparison } from "./comparison.js";
import { fill, h } from "./dom.js";
import { action, empty, facts, outcomeArea } from "./parts.js";
import { makeFollower } from "./sets.js";
import { inPageUnit, makeSettings } from "./settings.js";

const CHANGED = "The files or settings have changed since the fit. Fit again to compare and push.";
const MOST_NAMES = 12;

/** `sources.fit(settings)` gives a fit, and `sources.watch()` a test that they are still the same.
 *  `update(plan)` follows the device, and `attend(visit)` the user and the page's unit. */
export function makeFitting(device, plan, sources) {
  const [settings, outcome, follower] = [makeSettings(plan), outcomeArea(), makeFollower(device)];
  const review = h("div.stack", empty("Fit first. Nothing changes on the device until you push."));
  let shown = null; // The fit, a test that it still holds, and whether it has been sent.

  function clear(why) {
    shown = null;
    fill(review, empty(why));
  }
  const check = () => shown && !shown.holds() && clear(CHANGED);

  const fit = action(outcome, "Fitting…", async () => {
    const [given, areSame] = [settings.values(), sources.watch()];
    const holds = () => areSame() && JSON.stringify(settings.values()) === JSON.stringify(given);
    clear("There is no new set to compare yet.");
    shown = { fit: await sources.fit(given), holds, isSent: false };
    follower.forget();
    draw();
    check();
    review.scrollIntoView({ behavior: "smooth", block: "start" });
  });

  const push = follower.sending(async () => {
    check();
    if (!shown) return null;
    const pushing = shown;
    const { product, set, revision, questions } = pushing.fit;
    const sure = questions.length > 0;
    if (sure && !confirm(`${questions.join("\n\n")}\n\nPush it to ${device} all the same?`))
      return null;
    pushing.isSent = true;
    try {
      return await send(ofDevice(device, "sets"), { product, set, revision, sure });
    } catch (error) {
      pushing.isSent = false;
      throw error;
    }
  });
  const button = h("button", { type: "button", onclick: push });

  function draw() {
    const { product, set, questions } = shown.fit;
    button.textContent = `Push to ${device}${questions.length ? " all the same" : ""}`;
    button.classList.toggle("primary", !questions.length);
    button.hidden = shown.isSent && !follower.hasFailed();
    const file = URL.createObjectURL(new Blob([JSON.stringify(set, null, 2)]));
    const save = h("a.button", { href: file, download: `${product}.json` }, "Save as a file");
    fill(review, fitted(shown.fit, plan.form), comparison(shown.fit), h("div.actions", button, save));
  }

  function update(now) {
    follower.update(now);
    if (fitButton.disabled) return; // The form must stay as it was sent.
    if (!shown) return settings.offer(now.settings);
    button.hidden = shown.isSent && !button.disabled && !follower.hasFailed();
    if (shown.isSent || now.revision <= shown.fit.revision) return check();
    clear(`${device} has moved to revision ${now.revision} since the fit. Fit again to compare.`);
  }

  function attend(visit) {
    for (const type of ["input", "change"]) visit.root.addEventListener(type, check);
    visit.onUnit.push(settings.redraw, () => shown && draw());
  }
  const fitButton = h("button.primary", "Fit");
  const actions = h("div.actions", fitButton);
  const form = h("form.stack", { onsubmit: fit }, settings.element, actions, outcome);
  return { form, review: [review, follower.element], update, attend };
}

/** As the server received it, so this is what a push would send. */
function fitted({ product, files, settings }, form) {
  const names = files.length > MOST_NAMES ? `${files.length} records` : files.join(", ");
  const given = form.settings.filter(({ name }) => name in settings);
  return h(
    "fieldset.fitted",
    h("legend", `Fitted for ${product}`),
    h("p", "From ", h("b", names)),
    facts(given.map(({ name, label, degrees }) => [label, inPageUnit(settings[name], degrees)])),
  );
}
