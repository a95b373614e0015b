"""Plots against a reference thermometer: a sensor's calibration, and results that were probed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from host.plots import parts
from host.plots.parts import BLUE, QUIET, RED, label
from shared_models.coefficients import CoefficientSet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from host.records.rows import Verification


def draw_sensor(figure: Figure, saved: CoefficientSet) -> None:
    figure.set_size_inches(8, 4.8)
    axes, offset_k, gain = figure.subplots(), saved.values["offset_k"], saved.values["gain"]
    keys = ("reading_c", "reference_c", "residual_k")
    read_c, true_c, left_k = np.array([[row[key] for row in saved.fit["points"]] for key in keys])
    ends_c = np.array([true_c.min() - 5, true_c.max() + 5])
    parts.zero_line(axes)
    axes.plot(true_c, read_c - true_c, "s", color=RED, markersize=7, label="As read")
    axes.plot(ends_c, (ends_c - offset_k) / gain - ends_c, "--", color=RED, lw=1, label="Fitted")
    axes.plot(true_c, left_k, "o", color=BLUE, markersize=7, label="Corrected")
    label(axes, "", "Reference (°C)", "Sensor less reference (K)")
    note = "Corrected = gain × reading + offset."
    if len(true_c) <= 1 + saved.fit["gain_fitted"]:
        note += " So few points always fit exactly; one more would check them."
    parts.caption(figure, f"Sensor calibration: offset {offset_k:+.3f} K, gain {gain:.5f}", [note])


def draw_checks(figure: Figure, checks: Sequence[Verification]) -> None:
    from host.records.agreement import allowed_k, error_k  # SciPy is slow to load.

    # A second reading against a result corrects the first.
    checks = list({(check.device, check.id): check for check in checks}.values())
    figure.set_size_inches(10, 4.8)
    against, course = figure.subplots(1, 2, width_ratios=[2, 3])
    rows = [(c.probe_c, c.estimate_c, error_k(c), allowed_k(c)) for c in checks]
    probe_c, estimate_c, errors_k, u95_k = np.reshape(rows, (-1, 4)).T
    numbers, covered = np.arange(1, len(checks) + 1), np.abs(errors_k) <= u95_k
    for at, name, colour, marker in (
        (covered, "Within", BLUE, "o"),
        (~covered, "Outside", RED, "X"),
    ):
        if at.any():
            look = {"color": colour, "marker": marker, "label": f"{name} the interval"}
            parts.estimate(against, probe_c[at], estimate_c[at], u95_k[at], **look)
            parts.estimate(
                course, numbers[at], errors_k[at], u95_k[at], color=colour, marker=marker
            )
    headline = "No result has been checked against a probe yet"
    if checks:
        ends_c = [probe_c.min() - 2, probe_c.max() + 2]
        against.plot(ends_c, ends_c, color=QUIET, linewidth=0.8, label="Equal")
        headline = f"{covered.sum()} of {len(checks)} checks lie within their interval"
    parts.zero_line(course)
    course.locator_params("x", integer=True)
    label(against, "Estimate against probe", "Probe (°C)", "Estimate (°C)")
    label(course, "Errors", "Check, oldest first", "Estimate less probe (K)")
    devices = ", ".join(sorted({check.device for check in checks})) or "none"
    notes = [f"Devices: {devices}", "Each 95 % interval counts both the estimate and the probe."]
    parts.caption(figure, headline, notes)
