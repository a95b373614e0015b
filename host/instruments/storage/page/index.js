// The monitor's part of the page.

import { amount, numberColumn, RUN_COLUMN } from "../../js/comparison.js";
import { table } from "../../js/parts.js";
import { duration, scaled, temperature } from "../../js/units.js";

const FORECAST_HORIZON_S = 30 * 86_400;

export const facts = (f) => [
  ["Warmest point", temperature(f.warmest_c, f.core_u95_k)],
  ["Coldest point", temperature(f.coldest_c, f.core_u95_k)],
  f.organism && [`Growth of ${f.organism}`, scaled(f.log_growth, 1, 2, "log")],
  ["Time left", f.time_left_s >= FORECAST_HORIZON_S ? "Over 30 days" : duration(f.time_left_s)],
  ["Watched for", duration(f.watched_s)],
];

export function errors({ runs }, old) {
  const rms = (title, key) =>
    numberColumn(`RMS error: ${title}`, (run) => amount(Math.sqrt(run[key]), null, "K"));
  return table([RUN_COLUMN, rms(old, "old_mse_k2"), rms("new", "mse_k2")], runs);
}
