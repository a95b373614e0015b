// A lesson on the running belt: beginning it, the piece to probe, and its reading.
// The station and the server hold all of its state, so a reload or a second browser loses nothing.

import { ofDevice, send } from "../../js/api.js";
import { h, refresh } from "../../js/dom.js";
import { notice } from "../../js/marks.js";
import { action, answered, field, outcomeArea, valuesOf } from "../../js/parts.js";
import { makeProbeField } from "../../js/probing.js";
import { fixed, inUnit, isNumber, temperature } from "../../js/units.js";
import { makePicture, paint } from "./picture.js";

const [USUAL_COUNT, USUAL_DELAY_S] = [40, 50];
const RETYPING_MS = 15_000; // A reading that is questioned keeps its piece for this long.
const KINDS = {
  thick: "A thick one",
  thin: "A thin one",
  cold: "A cold one",
  usual: "A usual one",
};

/** `see(frame)` follows the station's picture, and `update(course, device)` the stored readings. */
export function makeLesson(name, { lessons }, status = {}) {
  const [picture, pointer, entry] = [makePicture(), makePointer(), makeEntry(name)];
  const [outcome, progress] = [outcomeArea(), h("div.stack")];
  let [teaching, told] = [null, null]; // The lesson as in the frame, and in the slower status.

  const order = (what, given) =>
    action(outcome, "Asking the station…", async (event) => {
      const answer = await send(ofDevice(name, "teaching/lessons"), given(event));
      return answer.outcome !== "accepted" && answered(name, what, answer);
    });
  const begin = order("the lesson", ({ target }) => {
    const { count, delay } = valuesOf(target);
    return { count: +count, probe_delay_s: +delay };
  });
  const end = order("the end of the lesson", () => ({
    count: 0,
    probe_delay_s: teaching.probe_delay_s,
  }));
  const delayS = lessons[0]?.probe_delay_s ?? status.probe_delay_s ?? USUAL_DELAY_S;
  const whole = (key, min, max, value) =>
    h("input", { name: key, type: "number", min, max, value, required: true });
  const idle = h(
    "form.fields",
    { onsubmit: begin },
    field("Readings", whole("count", 1, 200, USUAL_COUNT)),
    field("Oven to probe, seconds", whole("delay", 5, 600, delayS)),
    h("button.primary", "Begin the lesson"),
  );
  const stop = h("button", { type: "button", onclick: end }, "End the lesson");
  const busy = h("div.stack", progress, h("div.actions", stop));

  function see(frame) {
    teaching = frame ? frame.teaching : told;
    picture.draw(frame);
    idle.hidden = Boolean(teaching);
    busy.hidden = pointer.element.hidden = !teaching;
    if (!teaching) return;
    pointer.draw(teaching.piece);
    const { taken, wanted, thermocouple } = teaching;
    refresh(
      progress,
      h("progress", { value: taken, max: wanted, "aria-label": "Readings taken" }),
      h(
        "p.quiet",
        `${taken} of ${wanted} readings.`,
        thermocouple && " The station's thermocouple takes them; type one only to correct it.",
      ),
    );
  }

  function update(course, { state, status: now }) {
    const { teaching_wanted: wanted, teaching_taken: taken, probe_delay_s } = now;
    told = state === "online" && isNumber(wanted) ? { wanted, taken, probe_delay_s } : null;
    entry.update(teaching || course.lessons.length ? course : { ...course, due: [] });
  }
  const controls = h("div.stack", idle, pointer.element, entry.element, busy, outcome);
  see(null);
  return { element: h("div.pair", picture.element, controls), see, update, redraw: entry.redraw };
}

function makePointer() {
  const [canvas, words] = [h("canvas", { role: "img", "aria-label": "The piece" }), h("div")];
  function draw(piece) {
    canvas.hidden = !piece;
    if (!piece) return refresh(words, h("p.waiting", "Looking for the next piece…"));
    paint(canvas, piece.picture);
    const seconds = Math.ceil(piece.probe_in_s);
    refresh(
      words,
      h("h2", `Piece ${piece.number}: lane ${piece.lane} of ${piece.lanes}`),
      h("p.quiet", `${KINDS[piece.kind]}, ${fixed(1e3 * piece.across_m, 0)} mm from the top edge`),
      h(
        "p.estimate",
        { role: "timer" },
        seconds > 0
          ? [h("b", seconds), h("span", " s to go")]
          : [h("b", "Now"), h("span", seconds < 0 && ` was ${-seconds} s ago`)],
      ),
    );
  }
  return { element: h("div.pointer", canvas, words), draw };
}

function makeEntry(name) {
  const outcome = outcomeArea();
  let [isPicked, heldUntilMs] = [false, 0];
  const pieces = h("select", { name: "piece", onchange: () => (isPicked = true) });
  const probe = makeProbeField();

  const save = action(outcome, "Sending…", () => {
    const piece = +pieces.value;
    heldUntilMs = performance.now() + RETYPING_MS;
    return probe.save(ofDevice(name, "teaching/readings"), { piece }, (answer, probeC) => {
      const warning = answer.warning && notice("fail", inUnit(answer.warning));
      if (answer.outcome !== "accepted") return [warning, answered(name, "the reading", answer)];
      [probe.input.value, isPicked, heldUntilMs] = ["", false, 0];
      return [warning, notice("none", `Saved. Piece ${piece}: ${temperature(probeC)}.`)];
    });
  });
  const form = h(
    "form.fields",
    { onsubmit: save },
    field("Piece", pieces),
    probe.element,
    h("button.primary", "Save reading"),
  );

  /** A reading that is being typed stays with its piece, though the next one falls due. */
  function update({ due, lessons }) {
    const isInUse = isPicked || probe.input.value !== "" || document.activeElement === pieces;
    const isHeld = Boolean(pieces.value) && (isInUse || performance.now() < heldUntilMs);
    const chosen = isHeld ? +pieces.value : due.at(-1);
    const numbers = [...new Set([...due.toReversed(), chosen])].filter(isNumber);
    const taken = new Map(lessons[0]?.readings.map((each) => [each.piece, each.probe_c]));
    const label = (piece) =>
      taken.has(piece) ? `${piece}: ${temperature(taken.get(piece))}` : piece;
    refresh(
      pieces,
      numbers.map((value) => h("option", { value, "data-key": value }, label(value))),
    );
    pieces.value = chosen;
    form.hidden = !numbers.length;
  }
  return { element: [form, outcome], update, redraw: probe.redraw };
}
