"""The Peltier sensor, after Figs. 3, 6, 8, 10 and 11 of Jannot and others (2004)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from host.plots import parts
from host.plots.parts import BLUE, QUIET, RED, label
from host.reading.numbers import Floats
from shared_models.coefficients import CoefficientSet
from shared_models.freezer import Calibration, Pack, Result
from shared_models.freezer.response import Response
from shared_models.trace import Trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from host.instruments.freezer.calibration.fitting import Block, SteadyPoints
    from host.instruments.freezer.calibration.step import Step

_TIME, _SIGNAL = "Time since contact (s)", "Signal (mV)"
_WINDOW_S = np.linspace(30.0, 60.0, 16)
_SKETCHED_M = 0.01
_SENSITIVITIES = (
    ("signal_v", "The signal", _SIGNAL, 1e3),
    ("per_difference_v_per_k", "Sensitivity to the difference ΔT", "mV per K", 1e3),
    ("per_slope_v_m_per_k", "Sensitivity to the slope α", "mV per 100 K/m", 1e5),
    ("per_contact_v_w_per_m2k", "Sensitivity to the contact Rc", "mV per 0.0001 m²K/W", 0.1),
)


def draw_pack(
    figure: Figure,
    name: str,
    pack: Pack,
    record: tuple[Floats, Floats],
    reference_c: float,
    result: Result,
) -> None:
    trace, by_paper = result.trace(), result.mean_slope_v_per_s is not None
    sides = [] if result.surface_c is None else ["side"]
    fit = None if by_paper else trace
    panels = parts.record_panels(figure, fit, sides)
    headline = "no temperature from this record"
    if trace and result.surface_c is not None:
        headline = f"surface {result.surface_c:.1f} °C, slope {result.slope_k_per_m:.0f} K/m"
        if by_paper:
            _window(panels["curve"], *record)
            _mean_slope(panels["side"], pack, reference_c, result.surface_c, result)
        else:
            _inside(panels["side"], trace, result.surface_c, result)
    if result.core_c is not None:
        headline = f"core {result.core_c:.1f} ± {result.core_u95_k:.1f} °C, {headline}"
    title = f"The sensor, with its block at {reference_c:.1f} °C".replace("-", "−")
    parts.fitted_record(panels, record, fit, (title, _TIME, _SIGNAL), 1e3)
    notes = [parts.source(name, result.method, result.revision), *result.reasons]
    parts.caption(figure, headline, notes, result.verdict)


def draw_sensitivity(figure: Figure, study: Mapping[str, Any]) -> None:
    curves = study["curves"]
    for axes, (key, title, unit, scale) in zip(
        figure.subplots(2, 2).flat, _SENSITIVITIES, strict=True
    ):
        parts.zero_line(axes)
        axes.plot(curves["time_s"], np.multiply(curves[key], scale), color=BLUE)
        label(axes, title, _TIME, unit)
    note = (
        "That is at 95 %, with food and sensor in doubt. "
        f"Against noise alone it is {study['noise_limit_k_per_m']:.0f} K/m, and by the paper's "
        f"rule of 4 mV, {study['paper_limit_k_per_m']:.0f} K/m. See its Fig. 8."
    )
    headline = f"The smallest slope that can be detected is {study['slope_u95_k_per_m']:.0f} K/m"
    parts.caption(figure, headline, [note])


def draw_calibration(
    figure: Figure,
    step: Step,
    block: Block | None,
    line: SteadyPoints | None,
    saved: CoefficientSet,
) -> None:
    from host.instruments.freezer.calibration.step import (  # SciPy is slow to load.
        at_samples,
        step_misses,
    )

    sensor, fit = Calibration(saved).sensor, saved.fit
    count = 2 + bool(block) + bool(line)
    figure.set_size_inches(max(10, 3.2 * count), 6.2)
    columns = iter(figure.subplots(2, count, sharex="col", height_ratios=[5, 2]).T)
    signal_v, face_k = step_misses(sensor.element, step).T
    time = "Time since the step (s)"
    names = ("Step: signal", time, "Signal", "mV")
    _column(next(columns), step.times_s, 1e3 * step.signal_v, 1e3 * signal_v, names)
    _column(next(columns), step.times_s, step.face_k, face_k, ("Step: face", time, "Rise", "K"))
    if block:
        food = block.conductivity, block.effusivity
        state = block.step_k, 0.0, fit["block"]["contact_m2k_per_w"]
        model_v = at_samples(
            lambda times_s: np.array(Response(sensor, *food, times_s).signal_v(*state)),
            block.times_s,
        )
        names, misses_v = ("Reference block", _TIME, "Signal", "mV"), block.signal_v - model_v
        _column(next(columns), block.times_s, 1e3 * block.signal_v, 1e3 * misses_v, names)
    if line:
        face_k, signal_v = np.array(line)[::-1, np.argsort(line.face_k)]
        misses_v = signal_v - fit["line"]["offset_v"] - fit["line"]["volts_per_k"] * face_k
        names = ("Steady points", "Face's rise (K)", "Signal", "mV")
        _column(next(columns), face_k, 1e3 * signal_v, 1e3 * misses_v, names)
    headline = f"Sensor calibration, revision {saved.revision}: {fit['volts_per_k'] * 1e3:.2f} mV/K"
    parts.caption(
        figure, headline, [f"The form that fits best: {fit['chosen']}.", *fit["warnings"]]
    )


def _column(
    column: Any, across: Floats, measured: Floats, misses: Floats, names: tuple[str, str, str, str]
) -> None:
    (curve, residuals), (title, across_name, quantity, unit) = column, names
    parts.readings(curve, across, measured)
    curve.plot(across, measured - misses, color=BLUE, label="Model")
    label(curve, title, "", f"{quantity} ({unit})")
    parts.readings(residuals, across, misses)
    parts.zero_line(residuals)
    label(residuals, "", across_name, f"Residual ({unit})")


def _inside(axes: Axes, trace: Trace, surface_c: float, result: Result) -> None:
    reach_m = min(_SKETCHED_M, trace.depth_m / 2 or _SKETCHED_M)
    slope, u95 = result.slope_k_per_m or 0.0, result.slope_u95_k_per_m or 0.0
    depths_m = np.array([0.0, reach_m])
    line_c, u95_k = surface_c + slope * depths_m, (result.surface_u95_k or 0.0) + u95 * depths_m
    axes.plot(1e3 * depths_m, line_c, color=BLUE, label="Surface and slope, 95 %")
    axes.fill_between(1e3 * depths_m, line_c - u95_k, line_c + u95_k, color=BLUE, alpha=0.15, lw=0)
    if trace.inside and result.core_c is not None:
        axes.plot(parts.depths_mm(trace), trace.inside, ":", color=QUIET, label="A sketch between")
        depth_mm = 1e3 * trace.depth_m
        parts.estimate(axes, depth_mm, result.core_c, result.core_u95_k, label="Core, 95 %")
    parts.limit_line(axes, result.limit_c)
    label(axes, "Inside the pack", "Depth (mm)", "Temperature (°C)")


def _window(axes: Axes, times_s: Floats, signal_v: Floats) -> None:
    inside = (times_s >= _WINDOW_S[0]) & (times_s <= _WINDOW_S[-1])
    trend = np.polyfit(times_s[inside], 1e3 * signal_v[inside], 1)
    name = f"Mean slope from 30 to 60 s: {trend[0]:.4f} mV/s"
    axes.axvspan(_WINDOW_S[0], _WINDOW_S[-1], color=BLUE, alpha=0.06, linewidth=0)
    axes.plot(_WINDOW_S, np.polyval(trend, _WINDOW_S), color=BLUE, label=name, zorder=3)


def _mean_slope(
    axes: Axes, pack: Pack, reference_c: float, surface_c: float, result: Result
) -> None:
    """The paper measures this line on cordierite. Here it is the model's, for this food."""
    found, contact = result.slope_k_per_m or 0.0, result.contact_m2k_per_w or 0.0
    response = Response(pack.sensor, *pack.properties(surface_c), _WINDOW_S.tolist())
    slopes = [min(found, 0.0) - 100, max(found, 400.0) + 100]
    signals_v = [response.signal_v(reference_c - surface_c, slope, contact) for slope in slopes]
    trends = np.polyfit(_WINDOW_S, np.transpose(signals_v), 1)[0]
    measured = 1e3 * (result.mean_slope_v_per_s or 0.0)
    # The estimate was read off this line, so it passes through the record.
    line = measured + 1e3 * (trends - np.interp(found, slopes, trends))
    axes.plot(slopes, line, color=BLUE, label="Model, at this ΔT and contact")
    axes.plot(found, measured, "o", color=RED, markersize=7, label="This record")
    label(axes, "The paper's line (Fig. 11)", "Slope in the food, α (K/m)", "Mean slope (mV/s)")
