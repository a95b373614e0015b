// What the page knows of each instrument: the server's description, and the instrument's own
// `page/index.js`, which may export any of the names in DEFAULTS.

import { get } from "./api.js";

const DEFAULTS = {
  pages: {}, // Its own pages, by the name in their address.
  facts: (_fields) => [], // Labelled values to show beside a result's verdict.
  curves: (_fields, _trace) => null, // Replaces a result's usual charts.
  makeLiveView: null, // Gives `{ element, update }` for a device's name.
  warning: (_status) => null, // A sentence for the device's tile.
  isUsuallyCalibrated: (_status) => false, // Whether Calibrate opens on this device.
  calibrationHint: (_device) => null,
  offersRecording: (_fields) => true, // Whether Calibrate lists this recording.
  errors: (_fit, _oldName) => null, // A table of how well the old and the new set fit the records.
  comparison: null, // Replaces the usual view of a fitted set, which includes `errors`.
};

export let instruments = null;
let unknown = null;

export async function loadInstruments() {
  const served = await get("instruments");
  unknown = await withScript(served.unknown);
  instruments = await Promise.all(served.instruments.map(withScript));
}

async function withScript(info) {
  const own = info.has_script && (await import(`../instruments/${info.method}/index.js`));
  return { ...info, ...DEFAULTS, ...own };
}

export const instrumentWith = (method) => instruments.find((each) => each.method === method);

/** `fields` are a result's or a status's. */
export const instrumentOf = (fields) =>
  instruments.find(({ name }) => name === fields?.instrument) ?? unknown;
