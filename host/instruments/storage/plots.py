"""Stored food, after Figs. 2, 3 and 6 to 8 of Fujikawa and Kano (2008)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from host.plots import parts
from host.plots.parts import BLUE, GREEN, INK, MEASURED, ORANGE, RED, RULE, SKY, label
from host.reading.numbers import Floats
from shared_models.coefficients import CoefficientSet
from shared_models.holding import Watch
from shared_models.storage import Calibration, Item, read_item

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from host.instruments.storage.calibration.runs import MappingRun

_TEMPERATURE = "Temperature (°C)"
_MOST_NOTED, _MOST_RUNS = 400, 4
_HOUR_S, _DAY_S = 3600.0, 86400.0
_GROWTHS = ("log_growth", "log_growth_low", "log_growth_high")


class PlotHistory:
    """What a plot needs of a log that its answer lacks: the sensors, and growth as it went."""

    def __init__(self, times_s: Floats, columns_c: Sequence[Floats]) -> None:
        self.times_s, self.columns_c = times_s, columns_c
        self.growths: list[tuple[float, list[dict[str, Any]]]] = []

    def note(self, time_s: float, watch: Watch) -> None:
        """Call this after each step of the watch."""
        if time_s >= len(self.growths) * self.times_s[-1] / _MOST_NOTED and watch.reading.known:
            self.growths.append((time_s, watch.growths()))


def draw_log(
    figure: Figure, name: str, watch: Watch, plotted: PlotHistory, answer: Mapping[str, Any]
) -> None:
    unit_s, time = (
        (_DAY_S, "Time (days)") if plotted.times_s[-1] > 4 * _DAY_S else (_HOUR_S, "Time (h)")
    )
    count = 2 + bool(answer["growth"])
    figure.set_size_inches(10, 2 * count + 1.4)
    sensors, inside, *growth = figure.subplots(count, sharex=True)
    _sensors(sensors, watch.estimator.item, plotted, unit_s)
    _label(sensors, "Measured", "", _TEMPERATURE)
    _inside(inside, answer["history"], unit_s)
    bands = [band for rule in watch.exposure.plan.rules for band in rule.bands]
    for limit_c in sorted({band[0] for band in bands}):
        parts.limit_line(inside, limit_c)
    title = "Inside, by the paper's Method II" if answer["method"] == "paper" else "Inside"
    _label(inside, title, "" if growth else time, _TEMPERATURE)
    for axes in growth:
        _growth(axes, [*plotted.growths, (answer["time_s"], answer["growth"])], unit_s)
        _label(axes, "Growth at the worst point", time, "Growth (log₁₀)")
    headline = f"warmest point {answer['peak_c']:.1f} ± {answer['peak_u95_k']:.1f} °C"
    if growth:
        headline += f", growth {answer['log_growth']:.2f} log"
    notes = [parts.source(name, answer["method"], answer["revision"]), *answer["reasons"]]
    parts.caption(figure, headline, notes, answer["verdict"])


def draw_calibration(figure: Figure, runs: Sequence[MappingRun], saved: CoefficientSet) -> None:
    item, reports = read_item({}, calibration=Calibration(saved)), saved.fit["runs"]
    worst = sorted(range(len(runs)), key=lambda at: -reports[at]["mse_k2"])[:_MOST_RUNS]
    paper = saved.values.get("paper")
    count = len(worst) + bool(paper)
    figure.set_size_inches(max(10, 3 * count), 6.2)
    grid = figure.add_gridspec(2, count, height_ratios=[5, 2])
    for place, at in enumerate(sorted(worst)):
        curves = figure.add_subplot(grid[0, place])
        _mapped(curves, figure.add_subplot(grid[1, place], sharex=curves), item, runs[at])
    if paper:
        _apparent(figure.add_subplot(grid[:, -1]), paper, reports)
    notes = ["Above, the point nearest the centre. Below, the model's error at every mapped point."]
    if len(runs) > len(worst):
        notes.append(f"Of {len(runs)} runs, the {len(worst)} with the largest errors are shown.")
    diffusivity = 1e6 * saved.values["diffusivity_m2_per_s"]
    headline = (
        f"Storage calibration, revision {saved.revision}: diffusivity {diffusivity:.4f} mm²/s"
    )
    parts.caption(figure, headline, notes)


def _label(axes: Axes, title: str, across: str, up: str) -> None:
    """A long history has no empty corner for its key, so that goes above."""
    axes.set(title=title, xlabel=across, ylabel=up)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)


def _sensors(axes: Axes, item: Item, plotted: PlotHistory, unit_s: float) -> None:
    times, looks = plotted.times_s / unit_s, ((SKY, "-"), (INK, "--"))
    for name, column_c, look in zip(item.channels, plotted.columns_c, looks, strict=False):
        axes.plot(times, column_c, look[1], color=look[0], linewidth=1.1, label=name.title())
    gaps = np.flatnonzero(np.diff(plotted.times_s) > item.settings["max_gap"])
    if spans := [(times[at], times[at + 1] - times[at]) for at in gaps]:
        place = axes.get_xaxis_transform()
        # On top, to hide the line that would join the readings on either side.
        axes.broken_barh(spans, (0, 1), transform=place, color=RULE, zorder=3, label="Unseen")


def _inside(axes: Axes, history: Mapping[str, list[float]], unit_s: float) -> None:
    times, u95_k = np.divide(history["time_s"], unit_s), np.array(history["u95_k"])
    low_c, high_c = history["coldest_c"] - u95_k, history["warmest_c"] + u95_k
    axes.plot(times, history["core_c"], color=RED, label="Core", zorder=3)
    axes.plot(times, history["warmest_c"], "-.", color=ORANGE, linewidth=1.1, label="Warmest point")
    axes.fill_between(times, low_c, high_c, color=RED, alpha=0.12, lw=0, label="All points, 95 %")


def _growth(axes: Axes, noted: Sequence[tuple[float, list[dict[str, Any]]]], unit_s: float) -> None:
    times = [time_s / unit_s for time_s, _ in noted]
    for index, last in enumerate(noted[-1][1]):
        own = [each for _, found in noted for each in found if each["organism"] == last["organism"]]
        worst, low, high = np.array([[each[key] for each in own] for key in _GROWTHS], float)
        colour, dashes, _ = parts.series(index)
        name = parts.plain(last["organism"], 20)
        axes.plot(
            times,
            worst,
            dashes,
            color=colour,
            label=f"{name.lstrip('_')} (limit {last['growth_limit']:.3g})",
        )
        axes.fill_between(times, low, high, color=colour, alpha=0.15, linewidth=0)
    for limit in sorted({last["growth_limit"] for last in noted[-1][1]}):
        parts.limit_line(axes, limit, "log")


def _mapped(curves: Axes, errors: Axes, item: Item, run: MappingRun) -> None:
    from host.instruments.storage.calibration.fitting import replay_run  # SciPy is slow to load.

    errors_k, hours = replay_run(item, item.transfer, run).errors_k, run.times_s / _HOUR_S
    centre_m = (0.0, 0.0, item.geometry.height_m / 2)
    core = int(np.linalg.norm(np.subtract(run.places_m, centre_m), axis=1).argmin())
    sensor = f"Sensor: {item.channels[0]}"
    curves.plot(hours, run.sensors_c[:, 0], "--", color=GREEN, linewidth=1.1, label=sensor)
    parts.readings(curves, hours, run.points_c[:, core])
    curves.plot(hours, run.points_c[:, core] + errors_k[:, core], color=BLUE, label="Model")
    label(curves, parts.plain(run.name, 22), "", _TEMPERATURE)
    errors.plot(hours, errors_k, color=MEASURED, linewidth=0.5)
    errors.plot(hours, errors_k[:, core], color=BLUE, linewidth=1)
    parts.zero_line(errors)
    label(errors, "", "Time (h)", "Error (K)")


def _apparent(axes: Axes, paper: Mapping[str, Any], reports: Sequence[Mapping[str, Any]]) -> None:
    exposures_c = np.linspace(0.9 * paper["coldest_c"], 1.1 * paper["warmest_c"])
    law = 0.01 * paper["factor"] * exposures_c ** paper["exponent"]
    axes.plot(exposures_c, law, color=BLUE, label="The paper's Eq. 3")
    found = [(each["exposure_c"], 1e6 * each["apparent_diffusivity_m2_per_s"]) for each in reports]
    axes.plot(*np.transpose(found), "o", color=RED, label="Method I")
    axes.set_ylim(0, 1.3 * max(*law, *(each for _, each in found)))
    label(axes, "Apparent diffusivity", "Exposure (°C)", "Diffusivity (mm²/s)")
