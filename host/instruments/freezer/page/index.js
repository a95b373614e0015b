// The handheld's part of the page.

import { amount, numberColumn } from "../../js/comparison.js";
import { table } from "../../js/parts.js";
import { duration, isNumber, scaled, temperature } from "../../js/units.js";

const RECORDS = [
  ["step_signal_v", "Step's signal", 1e3, "mV"],
  ["step_face_k", "Step's face", 1, "K"],
  ["block_signal_v", "Block's signal", 1e3, "mV"],
];

export const facts = (f) => [
  ["Core", temperature(f.core_c, f.core_u95_k)],
  ["Surface", temperature(f.surface_c, f.surface_u95_k)],
  isNumber(f.front_depth_m) && ["Frozen to", scaled(f.front_depth_m, 1e3, 0, "mm deep")],
  ["Copper block", temperature(f.reference_c)],
  ["Held for", duration(f.held_s)],
];

export function errors({ residuals, old_residuals: oldResiduals }, old) {
  const misfit = (title, of) =>
    numberColumn(`Misfit: ${title}`, ([key, , scale, unit]) => amount(of[key] * scale, null, unit));
  const columns = [["Record", (row) => row[1]], misfit(old, oldResiduals), misfit("new", residuals)];
  const fitted = RECORDS.filter(([key]) => key in residuals);
  return table(columns, fitted);
}
