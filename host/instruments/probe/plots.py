"""Thermal probes, after Figs. 3, 4 and 8 of Voudouris and Hayakawa (1994), and the MAFF report."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from host.plots import parts
from host.plots.parts import BLUE, RED, label
from shared_models.coefficients import CoefficientSet
from shared_models.probe import Calibration, Estimator, Probe, Result, screening
from shared_models.probe.composition import PARTS, Composition
from shared_models.probe.point_paper import straight_line
from shared_models.probe.simple_shapes import Shape

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from host.instruments.probe.calibration import Reference

_Record = tuple[list[float], list[float]]
_TIME, _RISE = "Time since the heater went on (s)", "Rise (K)"
_INVERSE_ROOT, _ROOT = "1/√time (1/√s)", "√time (√s)"
_WIDEST_INVERSE_ROOT = 0.5  # Earlier samples would squeeze the straight part into a corner.
_SHOWN = (
    ("conductivity", 1.0, "W/mK"),
    ("diffusivity", 1e6, "mm²/s"),
    ("effusivity", 1e-3, "kW√s/m²K"),
)


def draw_sample(figure: Figure, name: str, probe: Probe, record: _Record, result: Result) -> None:
    trace, by_paper = result.trace(), result.method == "paper" and bool(result.values)
    inside = trace if trace and trace.inside else None
    sides = ["paper"] * by_paper + ["inside"] * bool(inside) + ["mix"] * bool(result.composition)
    panels = parts.record_panels(figure, trace, sides)
    title = f"The {probe.kind} probe, at {result.power_w:.3g} W"
    parts.fitted_record(panels, record, trace, (title, _TIME, _RISE))
    if by_paper and probe.kind == "point":
        _straight_part(panels["paper"], probe, record, probe.settings["reduction"])
        label(panels["paper"], "The paper's line (Fig. 3)", _INVERSE_ROOT, _RISE)
    elif by_paper:
        _report_line(panels["paper"], probe, record, result)
    if inside:
        panels["inside"].plot(parts.depths_mm(inside), inside.inside, "o-", color=RED, markersize=3)
        label(panels["inside"], "The food, when heating ends", "From the probe (mm)", _RISE)
    if result.composition:
        _composition(panels["mix"], result.composition)
    notes = [parts.source(name, result.method, result.revision), *result.reasons]
    parts.caption(figure, _headline(result), notes, result.verdict)


def draw_calibration(
    figure: Figure, probe: Probe, references: Sequence[Reference], saved: CoefficientSet
) -> None:
    estimator = Estimator(Probe(probe.settings, Calibration(saved)))
    layout: Any = [["curve", "line"], ["curve", "line"], ["residuals", "line"]]
    panels = figure.subplot_mosaic(layout)
    panels["residuals"].sharex(panels["curve"])
    parts.zero_line(panels["residuals"])
    materials = sorted({reference.material for reference in references})
    for _, material, times_s, rise_k, power_w in references:
        colour, dashes, marker = parts.series(materials.index(material))
        is_first = material.title() not in panels["curve"].get_legend_handles_labels()[1]
        name = material.title() * is_first
        parts.readings(panels["curve"], times_s, rise_k, "")
        if trace := estimator.estimate(times_s, rise_k, power_w=power_w).trace():
            panels["curve"].plot(trace.times_s, trace.fitted, dashes, color=colour, label=name)
            residuals_mk = np.multiply(trace.residuals, 1e3)
            panels["residuals"].plot(trace.times_s, residuals_mk, marker, color=colour, ms=3.5)
        _straight_part(panels["line"], probe, (times_s, rise_k), "slope", materials.index(material))
    label(panels["curve"], "The references, and the model", "", _RISE)
    label(panels["residuals"], "", _TIME, "Residual (mK)")
    panels["line"].set(title="The paper's lines (Fig. 4)", xlabel=_INVERSE_ROOT, ylabel=_RISE)
    rows = saved.fit["references"]
    worst = max(abs(row["conductivity_error"]) for row in rows)
    notes = ["  ·  ".join(f"{row['material']}: {parts.plain(row['name'])}" for row in rows)]
    if radius_m := saved.values["slope_radius_m"]:
        notes.append(f"The lines' intercepts give an effective radius of {1e3 * radius_m:.3f} mm.")
    headline = f"Probe calibration, revision {saved.revision}: conductivity within {worst:.1%}"
    parts.caption(figure, headline, notes)


def draw_design(figure: Figure, report: Mapping[str, Any]) -> None:
    figure.set_size_inches(10, 4.8)
    contact, sizes = figure.subplots(1, 2)
    conductances = [row["contact_w_per_m2_k"] for row in report["contacts"]]
    parts.zero_line(contact)
    for index, name in enumerate(("conductivity", "diffusivity")):
        colour, dashes, marker = parts.series(index)
        errors = [100 * row[f"{name}_error"] for row in report["contacts"]]
        contact.semilogx(conductances, errors, marker + dashes, color=colour, label=name.title())
    contact.set_xticks([10.0**power for power in range(2, 8)], [f"10{up}" for up in "²³⁴⁵⁶⁷"])
    label(contact, "The published method in glycerol", "Contact (W/m²K)", "Error (%)")
    samples = report["smallest_samples"]
    places = np.arange(len(samples))
    for shift, name, look in ((-0.2, "radius", {"color": BLUE}), (0.2, "height", {"color": RED})):
        sizes_mm = [1e3 * row[f"{name}_m"] for row in samples]
        bars = sizes.bar(places + shift, sizes_mm, 0.38, label=name.title(), **look)
        sizes.bar_label(bars, fmt="%.1f", padding=2)
    sizes.set_xticks(places, [f"{r['heater_scale']:.0%}\n{r['duration_s']:g} s" for r in samples])
    sizes.grid(False, axis="x")
    sizes.margins(y=0.22)
    label(sizes, "The smallest sample of agar", "Heater's size, and record's length", "Size (mm)")
    note = "Simulated. The smallest sample is the one whose wall moves the last reading by 1 %."
    parts.caption(figure, "A point probe's errors, and the sample that it needs", [note])


def _headline(result: Result) -> str:
    found = [
        f"{name} {result.values[name] * scale:.3f}"
        + (f" ± {result.u95[name] * scale:.3f}" if name in result.u95 else "")
        + f" {unit}"
        for name, scale, unit in _SHOWN
        if name in result.values
    ]
    return ", ".join(found[:2]) or "no properties from this record"


def _straight_part(
    axes: Axes, probe: Probe, record: _Record, reduction: str, index: int = 0
) -> None:
    """Rise against 1/√t, whose intercept gives the conductivity (Eq. 19)."""
    span = screening.heated_span(record[0], probe.heating_s)
    times_s, rise_k = np.array(record)[:, slice(*span)]
    shown = times_s**-0.5 <= _WIDEST_INVERSE_ROOT
    parts.readings(axes, times_s[shown] ** -0.5, rise_k[shown])
    if line := straight_line(reduction, *record, span, screening.noise_k(record[1])):
        ends = np.array([0.0, min(line.intercept_k / line.fall, _WIDEST_INVERSE_ROOT)])
        colour, dashes, _ = parts.series(index)
        name = f"Intercept {line.intercept_k:.2f} K"
        axes.plot(ends, line.intercept_k - line.fall * ends, dashes, color=colour, label=name)
    axes.set_xlim(left=0)


def _report_line(axes: Axes, probe: Probe, record: _Record, result: Result) -> None:
    """A needle is straight in ln t (Eq. 23). The others start straight in √t (Eq. 9)."""
    times_s, rise_k = np.array(record)[:, slice(*screening.heated_span(record[0], probe.heating_s))]
    shape = Shape(probe.settings)
    flux = result.power_w / shape.area_m2
    if probe.kind == "needle":
        logs, late = np.log(times_s), slice(len(times_s) // 2, None)
        slope = flux * shape.radius_m / (2 * result.values["conductivity"])
        parts.readings(axes, logs, rise_k)
        line_k = rise_k[late].mean() + slope * (logs - logs[late].mean())
        axes.plot(logs, line_k, color=BLUE, label="The slope gives the conductivity")
        label(axes, "The report's line (Eq. 23)", "ln(time / 1 s)", _RISE)
        return
    parts.readings(axes, np.sqrt(times_s), rise_k)
    slope = 2 * flux / math.sqrt(math.pi) / result.values["effusivity"]
    ends = np.array([0.0, min(rise_k.max() / slope, math.sqrt(times_s[-1]))])
    axes.plot(ends, slope * ends, color=BLUE, label="The slope gives the effusivity")
    if probe.kind == "sphere":
        steady_k = flux * shape.radius_m / result.values["conductivity"]
        axes.axhline(steady_k, color=RED, ls="--", label="The limit gives the conductivity")
    label(axes, "The report's line (Figs. 2 and 5)", _ROOT, _RISE)


def _composition(axes: Axes, mix: Composition) -> None:
    shares, low, high = np.multiply([mix.shares, mix.low, mix.high], 100)
    names = [f"{part.title()} {share:.0f} %" for part, share in zip(PARTS, shares, strict=True)]
    axes.barh(names, shares, 0.55, color=parts.SKY, xerr=np.abs([shares - low, high - shares]))
    axes.set(xlim=(0, 100), ylim=(len(names) - 0.4, -0.6))
    axes.grid(False, axis="y")
    label(axes, "Composition, with its range", "Share of the mass (%)", "")
