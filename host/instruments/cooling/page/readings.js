// A product's stored lessons, which of them to fit, and how their readings narrow the interval.

import { getSlow, ofDevice, send } from "../../js/api.js";
import { makeChart } from "../../js/chart.js";
import { h, refresh } from "../../js/dom.js";
import { empty } from "../../js/parts.js";
import { degreesApart, fixed, moment, sentence, symbol } from "../../js/units.js";

/** `fit` and `watch` are for `makeFitting`, and take the ticked lessons. */
export function makeReadings(device) {
  const [list, note] = [h("div.ticks"), h("p.quiet")];
  const chart = makeChart("The interval's half-width against the number of readings", "short");
  const none = empty("No readings yet.");
  const byHand = new Map(); // Ticks that the user has changed, by lesson.
  let [lessons, drawn, isAsking] = [[], null, false];
  const ticked = () => lessons.filter(({ id, usual }) => byHand.get(id) ?? usual);
  const chosen = () => ticked().map(({ id }) => id);
  list.addEventListener("change", ({ target }) => byHand.set(target.value, target.checked));

  function update(stored) {
    lessons = stored;
    none.hidden = lessons.length > 0;
    refresh(list, lessons.map(tick));
    for (const box of list.querySelectorAll("input")) {
      box.checked = ticked().some(({ id }) => id === box.value);
    }
    const wanted = JSON.stringify([ticked(), symbol()]);
    if (wanted === drawn || isAsking) return;
    [drawn, isAsking] = [wanted, true];
    narrow(ticked()).finally(() => (isAsking = false));
  }

  async function narrow(some) {
    const query = new URLSearchParams(some.map(({ id }) => ["lesson", id]));
    let [widths, text] = [[], some.length > 0 && "There are too few readings for an interval."];
    try {
      if (some.length) widths = await getSlow(`${ofDevice(device, "teaching/widths")}?${query}`);
    } catch (error) {
      text = sentence(error.message);
    }
    const line = widths.map(({ readings, u95_k: u95 }) => [readings, degreesApart(u95)]);
    chart.element.hidden = !line.length;
    if (!line.length) return refresh(note, text);
    const [count, width] = line.at(-1);
    chart.draw({ xLabel: "Readings", yLabel: `Interval, ± ${symbol()}`, line, dots: [line.at(-1)] });
    refresh(note, `With ${count} readings, the interval is about ± ${fixed(width)} ${symbol()}.`);
  }

  /** A lesson under way may gain readings, but those that were fitted must stand as they were. */
  function watch() {
    const told = () =>
      ticked().flatMap(({ id, readings }) => readings.map((it) => [id, it.piece, it.probe_c].join()));
    const [ids, fitted] = [chosen().join(), told()];
    return () => chosen().join() === ids && new Set([...told(), ...fitted]).size === told().length;
  }
  const lessonsBox = h("fieldset", h("legend", "Lessons to fit"), list, none, note);
  return {
    element: h("div.pair", lessonsBox, chart.element),
    update,
    watch,
    fit: (settings) => send(ofDevice(device, "teaching/fits"), { lessons: chosen(), settings }),
  };
}

function tick({ id, began, readings, probe_delay_s: delayS }) {
  const count = `${readings.length} ${readings.length === 1 ? "reading" : "readings"}`;
  const about = `${moment(began)} · ${count} at ${fixed(delayS, 0)} s`;
  return h("label", { "data-key": id }, h("input", { type: "checkbox", value: id }), about);
}
