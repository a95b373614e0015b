// The field for a probe's reading. One that looks like a slip is taken only if it is typed twice.

import { CONFLICT, send } from "./api.js";
import { h } from "./dom.js";
import { notice } from "./marks.js";
import { field } from "./parts.js";
import { degrees, inUnit, sentence, symbol, toCelsius } from "./units.js";

/** `save(path, more, told)` sends the reading with `more`. It gives what `told(answer, probeC)`
 *  gives, or else the server's question, with the field emptied for the second entry. */
export function makeProbeField(range = {}) {
  const input = h("input", { name: "probe", type: "number", step: "any", required: true, ...range });
  let doubted = null;

  async function save(path, more, told) {
    const reading = { ...more, probe_c: toCelsius(+input.value) };
    const same = JSON.stringify([reading.piece, reading.probe_c]);
    try {
      const answer = await send(path, { ...reading, sure: same === doubted });
      doubted = null;
      return told(answer, reading.probe_c);
    } catch (error) {
      if (error.status !== CONFLICT) throw error;
      [doubted, input.value] = [same, ""];
      input.focus();
      return notice("uncertain", `Not saved. ${inUnit(sentence(error.message))}`);
    }
  }

  const label = h("span", `Probe reading, ${symbol()}`);
  let typedC = NaN;
  input.addEventListener("input", () => (typedC = toCelsius(input.valueAsNumber)));

  /** After a change of unit, a reading that is being typed is still the same temperature. */
  function redraw() {
    label.textContent = `Probe reading, ${symbol()}`;
    if (input.value !== "") input.value = +degrees(typedC).toFixed(2);
  }
  return { element: field(label, input), input, save, redraw };
}
