"""Cooling items, after Figs. 3 to 8 of Macias Avila and Aguilar Diaz (2020)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from host.plots import parts
from host.plots.parts import BLUE, QUIET, RED, label
from host.reading.numbers import Floats
from shared_models.coefficients import CoefficientSet
from shared_models.cooling import Calibration, Estimator, Line, Result, read_line
from shared_models.cooling.model import CarryOver
from shared_models.cooling.paper import Paper
from shared_models.cooling.response import FOURIERS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from host.instruments.cooling.calibration.run import ProbedRun

AGE = "Time since the oven (s)"
TEMPERATURE = "Temperature (°C)"
_MOST_POINTS = 300
_MOST_RUNS = 4


def draw_item(
    figure: Figure,
    name: str,
    estimator: Estimator,
    ages_s: Floats,
    surface_c: Floats,
    result: Result,
) -> None:
    trace, core_c = result.trace(), result.core_c
    by_paper = result.method == "paper"
    sides = [] if core_c is None or result.rested else ["line"] if by_paper else ["core", "inside"]
    fit = None if by_paper and sides else trace
    panels = parts.record_panels(figure, fit, sides)
    labels = "Surface", "Time (s)" if result.rested else AGE, TEMPERATURE
    parts.fitted_record(panels, (ages_s, surface_c), fit, labels)
    headline = "no core temperature from this curve"
    if result.rested:
        headline = f"core {core_c:.1f} ± {result.core_u95_k:.1f} °C at the first reading"
    elif trace and core_c is not None:
        headline = f"core {core_c:.1f} ± {result.core_u95_k:.1f} °C on leaving the oven"
        if by_paper:
            _paper_line(panels["line"], estimator.line, ages_s, surface_c, core_c)
        else:
            _carry_over(panels["core"], result, ages_s[-1])
            panels["inside"].plot(parts.depths_mm(trace), trace.inside, color=RED)
            parts.estimate(panels["inside"], 1e3 * trace.depth_m, core_c, result.core_u95_k)
            parts.limit_line(panels["inside"], result.limit_c)
            label(panels["inside"], "Inside, on leaving the oven", "Depth (mm)", TEMPERATURE)
    notes = [parts.source(name, result.method, result.revision), *result.reasons]
    parts.caption(figure, headline, notes, result.verdict)


def draw_calibration(figure: Figure, runs: Sequence[ProbedRun], saved: CoefficientSet) -> None:
    estimator = Estimator(read_line({}, calibration=Calibration(saved)))
    reports = saved.fit["runs"]
    worst = sorted(range(len(runs)), key=lambda at: -abs(reports[at]["error_k"]))[:_MOST_RUNS]
    figure.set_size_inches(10, 7)
    grid = figure.add_gridspec(2, 2 * len(worst))
    for place, at in enumerate(sorted(worst)):
        axes = figure.add_subplot(grid[0, 2 * place : 2 * place + 2])
        _probed_run(axes, estimator, runs[at])
        axes.set(title=parts.plain(runs[at].name, 22), xlabel=AGE)
        if not place:
            label(axes, axes.get_title("left"), AGE, TEMPERATURE)
    agreement, errors = (figure.add_subplot(grid[1, side]) for side in _halves(len(worst)))
    _agreement(agreement, errors, saved)
    error_k = np.mean([abs(report["error_k"]) for report in reports])
    notes = ["Dots are measured. Lines are the calibrated model, told by the surface alone."]
    if len(runs) > len(worst):
        notes.append(f"Of {len(runs)} runs, the {len(worst)} with the largest errors are on top.")
    headline = f"Cooling calibration, revision {saved.revision}: mean error {error_k:.2f} K"
    parts.caption(figure, headline, notes)


def _halves(columns: int) -> tuple[slice, slice]:
    return slice(0, columns), slice(columns, None)


def _carry_over(axes: Axes, result: Result, until_s: float) -> None:
    if model := result.model():
        core, u95_k = CarryOver(model, until_s), result.core_u95_k or 0.0
        low_c, high_c = np.subtract(core.core_c, u95_k), np.add(core.core_c, u95_k)
        axes.plot(core.ages_s, core.core_c, color=RED)
        axes.fill_between(core.ages_s, low_c, high_c, color=RED, alpha=0.15, linewidth=0)
    parts.limit_line(axes, result.limit_c)
    label(axes, f"The core, peaking at {result.peak_core_c:.1f} °C (95 % band)", AGE, TEMPERATURE)


def _paper_line(axes: Axes, line: Line, ages_s: Floats, surface_c: Floats, core_c: float) -> None:
    """y against x (Eqs. 21 and 22)."""
    shown = slice(None, None, len(ages_s) // _MOST_POINTS + 1)
    points = Paper(line).points(ages_s[shown].tolist(), surface_c[shown].tolist())
    x, y = np.reshape(points, (-1, 2)).T
    parts.readings(axes, x, y)
    ends = np.array([0.0, x.max(initial=0.0)])
    axes.plot(ends, core_c * ends, color=BLUE, label=f"Slope: the core, {core_c:.1f} °C")
    label(axes, "The paper's line (Figs. 7 and 8)", "x of Eq. 22 (no unit)", "y of Eq. 21 (°C)")


def _probed_run(axes: Axes, estimator: Estimator, run: ProbedRun) -> None:
    for measured_c in (run.surface_c, run.core_c):
        parts.readings(axes, run.ages_s, measured_c, "")
    model = estimator.estimate(run.ages_s.tolist(), run.surface_c.tolist()).model()
    if model is None:
        return
    core = CarryOver(model, run.ages_s[-1])  # This also solves the surface as far.
    surface_c = np.add(model.cooling.surface_c, estimator.line.surface_offset_k)
    nodes_s = np.array(FOURIERS[: len(surface_c)]) / model.fourier_per_s
    shown_s = np.linspace(0, np.sqrt(run.ages_s[-1]), 100) ** 2
    for name, ages_s, model_c, look, colour in (
        ("Core", core.ages_s, core.core_c, "-", RED),
        ("Surface", nodes_s, surface_c, "--", BLUE),
    ):
        smooth_c = np.interp(shown_s, ages_s, model_c, right=np.nan)
        axes.plot(shown_s, smooth_c, look, color=colour, label=name)


def _agreement(agreement: Axes, errors: Axes, saved: CoefficientSet) -> None:
    old = f"Revision {saved.fit['old_revision']}" if saved.fit["old_revision"] else "Uncalibrated"
    keys = ("probed_core_c", "core_c", "core_u95_k", "old_error_k", "old_core_u95_k")
    probed_c, core_c, u95_k, old_k, old_u95_k = np.array(
        [[report[key] for report in saved.fit["runs"]] for key in keys], dtype=float
    )
    ends_c = [probed_c.min() - 2, probed_c.max() + 2]
    agreement.plot(ends_c, ends_c, color=QUIET, linewidth=0.8, label="Equal")
    parts.estimate(agreement, probed_c, core_c, u95_k, color=BLUE, label="New set, 95 %")
    label(agreement, "Core on leaving the oven", "Probed (°C)", "From the surface (°C)")
    numbers = np.arange(1, len(probed_c) + 1)
    parts.zero_line(errors)
    parts.estimate(errors, numbers - 0.1, old_k, old_u95_k, marker="s", color=QUIET, label=old)
    parts.estimate(errors, numbers + 0.1, core_c - probed_c, u95_k, color=BLUE, label="New set")
    errors.margins(y=0.3)
    errors.set(xticks=numbers[:: len(numbers) // 14 + 1], xlim=(0.4, len(numbers) + 0.6))
    label(errors, "Before and after, with 95 % intervals", "Run", "Estimate less probe (K)")
