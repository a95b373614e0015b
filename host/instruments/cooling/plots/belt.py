"""What a camera saw: the items on a belt, and its own pixels' offsets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from edge.cooling.belt import Item
from edge.cooling.item import judged_figure
from host.instruments.cooling.frames import FrameFile
from host.instruments.cooling.plots.curves import AGE, TEMPERATURE
from host.plots import parts
from host.plots.parts import BLUE, INK, VERDICTS, label
from host.reading.numbers import Floats
from shared_models.cooling import Estimator
from shared_models.taught import KEY
from shared_models.taught.result import Product

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LEFT = "Left the oven (s after the first frame)"
_MOST_CURVES, _MOST_LABELS, _SEARCHED_FRAMES = 60, 24, 200


def draw_items(
    figure: Figure,
    name: str,
    recording: FrameFile,
    pixel_m: float,
    estimator: Estimator | Product,
    items: Sequence[Item],
    troubles: Mapping[str, float],
) -> None:
    figure.set_size_inches(10, 7)
    if isinstance(estimator, Product):
        limit, source = estimator.limit, parts.source(name, KEY, estimator.revision)
        judged = f"cold spots at {estimator.model.probe_delay_s if estimator.model else 0:g} s"
    else:
        line = estimator.line
        limit, source, judged = line.limit, parts.source(name, line.method, line.revision), "cores"
    if items:
        (frame, curves), (places, cores) = figure.subplots(2, 2)
        for verdict in VERDICTS:
            alike = [item for item in items if item.result.verdict == verdict]
            _mark(places, cores, alike, verdict, len(items) <= _MOST_LABELS)
        _curves(curves, items[:: len(items) // _MOST_CURVES + 1])
        parts.limit_line(cores, limit.temperature_c if limit else None)
        places.margins(x=0.12)
        places.set_ylim(1e3 * pixel_m * recording.rows, 0)
        cores.sharex(places)
        places.set(title=f"Places, and {judged} in °C", xlabel=_LEFT, ylabel="Across the belt (mm)")
        cores.set(
            title=f"{judged.capitalize()}, with 95 % intervals", xlabel=_LEFT, ylabel=TEMPERATURE
        )
    else:
        frame = figure.subplots()
    _warmest_frame(figure, frame, recording)
    counts = Counter(item.result.verdict for item in items)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS)
    doubts = [" ".join(i.result.reasons) for i in items if judged_figure(i.result)[0] is None]
    kinds = {doubt.partition(":")[0]: doubt for doubt in reversed(doubts)}  # The first of each.
    notes = [source, *(f"At {time_s:.1f} s: {text}." for text, time_s in troubles.items())]
    notes += [f"No estimate: {doubt}" for doubt in reversed(kinds.values())]
    headline = f"Items: {tally}" if items else "No items: nothing warmer than the belt rode through"
    parts.caption(figure, headline, notes)


def draw_flat_field(figure: Figure, name: str, offsets_k: Floats, dead: Sequence[int]) -> None:
    """`offsets_k` is (row, column); `dead` counts pixels row after row."""
    figure.set_size_inches(10, 4.6)
    picture, along = figure.subplots(1, 2, width_ratios=[3, 2])
    live_k = np.delete(offsets_k, dead)
    reach_k = max(float(np.abs(live_k).max()), 0.01)
    image = picture.imshow(offsets_k, cmap="RdBu_r", vmin=-reach_k, vmax=reach_k)
    figure.colorbar(image, label="Offset (K)")
    rows, columns = np.divmod(dead, offsets_k.shape[1])
    picture.plot(columns, rows, "x", color=INK)
    picture.grid(False)
    label(picture, "Each pixel against the median", "Column (pixels)", "Row (pixels)")
    parts.zero_line(along)
    along.plot(offsets_k.mean(axis=0), "o-", color=BLUE, markersize=3)
    label(along, "Along the belt", "Column (pixels)", "Mean offset (K)")
    notes = [f"{parts.plain(name, 80)}  ·  dead pixels, marked ×: {len(dead)}"]
    parts.caption(figure, f"Flat field: offsets spread by {live_k.std():.2f} K", notes)


def _mark(places: Axes, cores: Axes, items: Sequence[Item], verdict: str, named: bool) -> None:
    colour, marker = VERDICTS[verdict]
    rows = [(i.left_oven_s, 1e3 * i.across_m, *judged_figure(i.result)) for i in items]
    if not rows:
        return
    left_s, across_mm, core_c, u95_k = np.array(rows, dtype=float).T
    places.plot(left_s, across_mm, marker, color=colour, markersize=9 if named else 4)
    parts.estimate(cores, left_s, core_c, u95_k, color=colour, marker=marker)
    for at_s, at_mm, at_c, _ in rows if named else ():
        text = "unknown" if at_c is None else f"{at_c:.1f}"
        places.annotate(text, (at_s, at_mm), (0, 8), textcoords="offset points", ha="center")


def _curves(axes: Axes, items: Sequence[Item]) -> None:
    for verdict, (colour, marker) in VERDICTS.items():
        alike = [item for item in items if item.result.verdict == verdict and len(item.ages_s)]
        for number, item in enumerate(alike):
            name = "" if number else verdict.title()
            look: Any = {"color": colour, "linewidth": 0.9, "marker": marker, "markevery": [-1]}
            axes.plot(item.ages_s, item.surface_c, label=name, **look)
    axes.set(title="Surfaces", xlabel=AGE, ylabel=TEMPERATURE)
    if axes.lines:
        axes.legend(loc="upper right")


def _warmest_frame(figure: Figure, axes: Axes, recording: FrameFile) -> None:
    stride = recording.count // _SEARCHED_FRAMES + 1
    frames_c = (frame_c for at, frame_c in enumerate(recording) if at % stride == 0)
    warmest_c = max(frames_c, key=lambda frame_c: np.nan_to_num(frame_c).clip(0, 200).sum())
    # A dead pixel reads anything, and would take up the whole scale.
    low_c, high_c = np.quantile(np.nan_to_num(warmest_c), [0.01, 0.99])
    picture_c = warmest_c.reshape(recording.rows, recording.columns)
    image = axes.imshow(picture_c, "inferno", vmin=low_c, vmax=high_c)
    figure.colorbar(image, axes.inset_axes((1.03, 0, 0.04, 1)), label=TEMPERATURE)
    axes.grid(False)
    label(axes, "The warmest frame", "Column (pixels)", "Row (pixels)")
