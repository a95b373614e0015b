// The first step of a calibration: recordings from the device, and files from this computer.

import { get, ofDevice, send } from "./api.js";
import { fill, h, refresh } from "./dom.js";
import { instrumentWith } from "./instruments.js";
import { notice } from "./marks.js";
import { action, answered, field, outcomeArea, valuesOf } from "./parts.js";
import { count, inUnit, moment, sentence } from "./units.js";

const MAX_BYTES = 20_000_000; // In base64, this stays under the server's limit.
const LISTED = 40;

/** `fit` and `watch` are for `makeFitting`. `update(device)` looks for recordings. */
export function makeSources(device, { method, product, form }) {
  const choosers = form.slots.map(makeChooser);
  const recordable = choosers.filter(({ slot }) => slot.recordable);
  const { usual_recordings: usual, offersRecording } = instrumentWith(method);
  const recording = makeRecording(device, usual, recordable[0].slot.most);
  const seen = new Set();
  const isNew = ({ number, fields }) => !seen.has(number) && offersRecording(fields);

  async function update({ status }) {
    const { rows } = await get("records", { kind: "recording", device, product, limit: LISTED });
    for (const row of rows.reverse().filter(isNew)) {
      seen.add(row.number);
      const isAwaited = recording.take();
      for (const chooser of recordable) chooser.offer(row, isAwaited && recordable.length === 1);
    }
    await recording.update(status);
  }

  async function files() {
    const uploads = choosers.flatMap(({ slot, upload }) =>
      [...upload.files].map((file) => [slot.name, file]),
    );
    if (uploads.reduce((sum, [, file]) => sum + file.size, 0) > MAX_BYTES) {
      throw new Error(`the files are over the limit of ${MAX_BYTES / 1e6} MB together`);
    }
    const read = async ([slot, file]) => ({ slot, name: file.name, content: await base64(file) });
    return [
      ...choosers.flatMap(({ ticked }) => ticked()),
      ...(await Promise.all(uploads.map(read))),
    ];
  }

  function watch() {
    const chosen = () =>
      choosers.flatMap(({ slot, upload, ticked }) => [
        slot,
        ...upload.files,
        ...ticked().map((each) => each.recording),
      ]);
    const before = chosen();
    return () => chosen().length === before.length && chosen().every((it, at) => it === before[at]);
  }
  return {
    element: [
      recording.element,
      h(
        "div.slots",
        choosers.map((each) => each.element),
      ),
    ],
    update,
    watch,
    fit: async (settings) => send(ofDevice(device, "fits"), { files: await files(), settings }),
  };
}

function makeChooser(slot) {
  const upload = h("input", {
    type: "file",
    multiple: slot.most > 1,
    "aria-label": `Upload: ${slot.label}`,
  });
  const list = h("div.ticks");
  return {
    slot,
    upload,
    element: h("fieldset", h("legend", slot.label), list, upload, h("p.quiet.small", slot.about)),
    offer({ number, time, fields }, checked) {
      const about = `Recording ${number} · ${moment(time)} · ${count(fields.samples)} samples`;
      list.prepend(h("label", h("input", { type: "checkbox", value: number, checked }), about));
    },
    ticked: () =>
      [...list.querySelectorAll(":checked")].map((box) => ({
        slot: slot.name,
        recording: +box.value,
      })),
  };
}

function makeRecording(device, usual, most) {
  const [outcome, progress] = [outcomeArea(), h("div.outcome")];
  let [wanted, arrived, lastAlert] = [0, 0, 0];
  const latestAlerts = async () => (await get("records", { kind: "alert", device, limit: 5 })).rows;

  const start = action(outcome, "Asking the device…", async ({ target }) => {
    const { runs, minutes } = valuesOf(target);
    const given = { count: +runs, ...(minutes && { duration_s: 60 * minutes }) };
    lastAlert = (await latestAlerts())[0]?.number ?? 0;
    [wanted, arrived] = [+runs, 0];
    let answer = null;
    try {
      answer = await send(ofDevice(device, "commands"), { command: "record", arguments: given });
    } finally {
      if (answer?.outcome !== "accepted") wanted = 0;
    }
    return wanted ? null : answered(device, "the order to record", answer);
  });

  async function update({ health }) {
    if (arrived < wanted) {
      const isFailure = ({ number, fields }) =>
        number > lastAlert && fields.alert === "recording_failed";
      const failure = (await latestAlerts()).find(isFailure);
      if (failure) fill(outcome, notice("fail", inUnit(failure.fields.text)));
      if (failure) wanted = 0;
    }
    const doing = health && health !== "ok" ? inUnit(sentence(health)) : "";
    const waiting = h("p.waiting", `Recorded ${arrived} of ${wanted}. ${doing}`);
    refresh(
      progress,
      wanted > 0 &&
        (arrived < wanted ? waiting : notice("pass", `Recorded ${arrived} of ${wanted}.`)),
    );
  }

  const form = h(
    "form.fields",
    { onsubmit: start },
    field(
      "Recordings",
      h("input", {
        name: "runs",
        type: "number",
        min: 1,
        max: most,
        value: usual,
        required: true,
      }),
    ),
    field(
      "Minutes each",
      h("input", {
        name: "minutes",
        type: "number",
        min: 0.1,
        step: "any",
        placeholder: "As usual",
      }),
    ),
    h("button", "Record on the device"),
  );
  return {
    element: [form, outcome, progress],
    update,
    take: () => arrived < wanted && ++arrived > 0,
  };
}

function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "");
    reader.onerror = () => reject(new Error(`cannot read ${file.name}; choose it again`));
    reader.readAsDataURL(file);
  });
}
