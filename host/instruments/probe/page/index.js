// The prober's part of the page.

import { amount, numberColumn } from "../../js/comparison.js";
import { table } from "../../js/parts.js";
import { fixed, isNumber, percent, scaled, temperature } from "../../js/units.js";

const share = (f, part) =>
  isNumber(f[part]) ? `${fixed(100 * f[`${part}_low`], 0)} to ${percent(f[`${part}_high`])}` : null;

export const facts = (f) => [
  ["Diffusivity", scaled(f.diffusivity_m2_per_s, 1e6, 3, "mm²/s", f.diffusivity_u95_m2_per_s)],
  ["Water", share(f, "water")],
  ["Fat", share(f, "fat")],
  ["Protein", share(f, "protein")],
  ["Sample", temperature(f.baseline_c)],
];

export function errors({ references }) {
  const error = (name) =>
    numberColumn(`Error in ${name}`, (row) => amount(100 * (row[`${name}_error`] ?? NaN), null, "%"));
  const columns = [["Material", (row) => row.material], error("conductivity"), error("diffusivity")];
  return table(columns, references);
}
