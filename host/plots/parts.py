"""The parts of the figures. The colours are Okabe and Ito's, and never the only distinction."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from edge.console import printable
from shared_models.trace import Trace
from shared_models.verdict import FAIL, PASS, UNCERTAIN

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, QUIET, RULE, MEASURED = "#18202c", "#586476", "#e8ebf0", "#98a2b0"
BLUE, RED, GREEN, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#56b4e9"
VERDICTS = {PASS: (BLUE, "o"), UNCERTAIN: (ORANGE, "D"), FAIL: (RED, "X")}
_SERIES = ((BLUE, "-", "o"), (RED, "--", "s"), (GREEN, "-.", "^"), (ORANGE, ":", "D"))
_MOST_DOTS = 4000
_LINE_INCHES = 0.18  # Many reasons make the figure taller, rather than its panels flatter.
_NOTE_LETTERS, _MOST_NOTES, _NAME_LETTERS = 150, 8, 40


def series(index: int) -> tuple[str, str, str]:
    """The colour, dashes and marker of one of several like things."""
    return _SERIES[index % len(_SERIES)]


def plain(name: str, letters: int = _NAME_LETTERS) -> str:
    """A user's words, printable and short enough for a heading."""
    name = printable(name)
    return name if len(name) <= letters else f"{name[: letters // 2]}…{name[1 - letters // 2 :]}"


def caption(figure: Figure, headline: str, notes: Sequence[str], verdict: str = "") -> None:
    """The finding above the panels; its source and reasons below them."""
    title = f"{verdict.upper()}:  {headline}" if verdict else headline
    figure.suptitle(_typeset(title), x=0.012, ha="left", size=13, weight="bold")
    shown = list(notes[:_MOST_NOTES])
    if len(notes) > _MOST_NOTES:
        shown.append(f"The command's answer has {len(notes) - _MOST_NOTES} more.")
    lines = [textwrap.fill(plain(note, 4 * _NOTE_LETTERS), _NOTE_LETTERS) for note in shown]
    text = "\n".join(lines)
    figure.set_figheight(figure.get_figheight() + _LINE_INCHES * max(text.count("\n") - 2, 0))
    figure.supxlabel(text, x=0.012, ha="left", size=8.5, color=QUIET, linespacing=1.5)


def source(name: str, method: str, revision: int) -> str:
    calibration = f"calibration revision {revision}" if revision else "no calibration file"
    return f"{plain(name, 80)}  ·  {method} method  ·  {calibration}"


def label(axes: Axes, title: str, across: str, up: str) -> None:
    """Name a panel and its axes, once it is drawn; add a key if it holds several things."""
    axes.set(title=title, xlabel=across, ylabel=up)
    if len(axes.get_legend_handles_labels()[1]) > 1:
        axes.legend(loc="best")


def readings(axes: Axes, across: ArrayLike, up: ArrayLike, name: str = "Measured") -> None:
    """Draw dots, or a line if there are too many. A line keeps every spike in a small file."""
    count = np.size(across)
    if count > _MOST_DOTS:
        axes.plot(across, up, color=MEASURED, linewidth=0.8, label=name)
    else:
        axes.plot(across, up, ".", color=MEASURED, markersize=7 if count < 150 else 4.5, label=name)


def limit_line(axes: Axes, value: float | None, unit: str = "°C") -> None:
    if value is not None:
        axes.axhline(value, color=INK, linewidth=1, linestyle=(0, (5, 3)))
        name, place = f"Limit\n{value:.3g} {unit}".replace("-", "−"), axes.get_yaxis_transform()
        axes.annotate(name, (1, value), (4, 0), place, "offset points", va="center", size=8.5)
        axes.margins(y=0.1)


def estimate(axes: Axes, across: ArrayLike, up: ArrayLike, u95: Any, **look: Any) -> None:
    """Points with their 95 % intervals."""
    look = {"color": RED, "marker": "o"} | look
    axes.errorbar(across, up, u95, linestyle="none", capsize=3, linewidth=1.2, zorder=3, **look)


def zero_line(axes: Axes) -> None:
    axes.axhline(0, color=QUIET, linewidth=0.8)


def record_panels(figure: Figure, trace: Trace | None, sides: Sequence[str]) -> dict[str, Axes]:
    """A "curve" panel; under it "residuals", if there was a fit; and `sides` to their right."""
    grid = figure.add_gridspec(1, 1 + bool(sides), width_ratios=[5, 4] if sides else None)
    left = grid[0].subgridspec(2, 1, height_ratios=[5, 2]) if trace else grid
    panels = {"curve": figure.add_subplot(left[0])}
    if trace:
        panels["residuals"] = figure.add_subplot(left[1], sharex=panels["curve"])
    if sides:
        right = grid[1].subgridspec(len(sides), 1)
        panels |= {name: figure.add_subplot(right[row]) for row, name in enumerate(sides)}
    return panels


def fitted_record(
    panels: dict[str, Axes],
    record: tuple[ArrayLike, ArrayLike],
    trace: Trace | None,
    names: tuple[str, str, str],
    scale: float = 1.0,
) -> None:
    """The samples, the fit and its residuals. `names` are the title, the time and the quantity."""
    title, time, quantity = names
    readings(panels["curve"], record[0], np.multiply(record[1], scale))
    if trace:
        fitted, residuals = np.multiply([trace.fitted, trace.residuals], scale)
        panels["curve"].plot(trace.times_s, fitted, color=BLUE, label="Best fit")
        zero_line(panels["residuals"])
        panels["residuals"].plot(trace.times_s, residuals, "o", color=BLUE, markersize=3.5)
        unit = "mV" if "mV" in quantity else "K"
        label(panels["residuals"], "Averaged readings less the fit", time, f"Residual ({unit})")
    label(panels["curve"], title, "" if trace else time, quantity)


def depths_mm(trace: Trace) -> ArrayLike:
    return np.multiply(trace.depths_m, 1e3)


def _typeset(text: str) -> str:
    """Replace a hyphen before a number by a true minus, as on the axes."""
    return re.sub(r"(?<= )-(?=\d)", "−", text)
