"""A taught set against the readings that taught it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from host.plots import parts
from host.plots.parts import BLUE, MEASURED, QUIET, label
from shared_models.coefficients import CoefficientSet
from shared_models.taught import KEY
from shared_models.verdict import Limit

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_teaching(figure: Figure, name: str, taught: CoefficientSet, limit: Limit | None) -> None:
    fit, delay_s = taught.fit, taught.values[KEY]["probe_delay_s"]
    figure.set_size_inches(10, 5.4)
    against, narrowing = figure.subplots(1, 2, width_ratios=[3, 2])
    used = [row for row in fit["readings"] if not row["set_aside"]]
    keys = ("probe_c", "estimate_c", "u95_k", "old_estimate_c")
    probe_c, estimate_c, u95_k, old_c = np.array([[row[k] for k in keys] for row in used], float).T
    ends_c = [probe_c.min() - 1, probe_c.max() + 1]
    against.plot(ends_c, ends_c, color=QUIET, linewidth=0.8, label="Estimate equals probe")
    if np.isfinite(old_c).any():
        against.plot(probe_c, old_c, "s", color=MEASURED, markersize=4, label="Old set")
    look = {"color": BLUE, "markersize": 4.5, "elinewidth": 0.6, "label": "Fitted without it"}
    parts.estimate(against, probe_c, estimate_c, u95_k, **look)
    parts.limit_line(against, limit.temperature_c if limit else None)
    probed = f"Probe, {delay_s:g} s after the oven (°C)"
    label(against, "Each reading's estimate, with its 95 % interval", probed, "Estimate (°C)")
    narrowing.plot(*zip(*fit["narrowing"], strict=True), "o-", color=BLUE, markersize=4)
    narrowing.set_ylim(0, min(narrowing.get_ylim()[1], 4 * fit["u95_k"]))
    label(narrowing, "How the interval narrowed", "Readings", "Half-width (K)")
    asides = [f"Set aside {r['name']}: {r['set_aside']}" for r in fit["readings"] if r["set_aside"]]
    parts.caption(
        figure,
        f"Taught from {len(used)} readings: mean error {fit['mean_error_k']:.1f} K, "
        f"interval ± {fit['u95_k']:.1f} K",
        [parts.source(name, KEY, taught.revision), *fit["advice"], *asides],
    )
