"""Examples from recorded frames and a table of probe readings."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median

import numpy as np

from edge.cooling.correcting.pictures import FrameCorrector
from edge.cooling.measuring.pieces import Measured, any_outline, measure
from edge.cooling.probing.example import Setting
from edge.cooling.tracking.belt_tracker import BeltTracker
from edge.cooling.tracking.sighting import Sighting
from edge.cooling.view import View
from hardware.interfaces import Frame
from host.instruments.cooling.frames import FrameFile
from host.instruments.cooling.teaching.examples import MAX_READINGS, Examples, Reading
from host.progress import progress
from host.reading import Log
from shared_models.errors import InputError
from shared_models.units import LENGTH, TEMPERATURE

MAX_PIECES = 2000
_SEVERAL = 1.5  # A blob of this many times the usual area holds several pieces.
_USUAL_QUANTILE = 0.3  # This quantile lets two blobs in three be touching pieces.
_TIMING_S = 2.0  # How well a person notes the moment at which a piece leaves the oven.
_CLEARLY_NEARER = 1.5
_NO_PIECE = "No piece left the oven at that time and place."

ProbeRow = tuple[str, float, float, float]  # A reading's name, left_oven_s, across_m and probe_c.


def from_frames(
    recording: FrameFile,
    fps: float,
    view: View,
    probe_delay_s: float,
    probed_rows: Sequence[ProbeRow],
) -> Examples:
    any_outline(view, None)
    setting = Setting.of(view, recording.rows, recording.columns, probe_delay_s)
    found = _find(recording, fps, view, setting, None)
    if not found:
        raise InputError("no piece rode through the picture; check the frames and the view's flags")
    areas = [len(sighting.cells) for sighting, _ in found]
    usual = float(np.quantile(areas, _USUAL_QUANTILE))
    if max(areas) > _SEVERAL * usual:  # Now that their size is known, touching ones can be parted.
        usual = median(area for area in areas if area < _SEVERAL * usual)
        found = _find(recording, fps, view, setting, usual * view.pixel_m**2)
    readings = [_matched(*row, found, view) for row in probed_rows]
    _refuse_mostly_unmatched(readings, [piece for _, piece in found])
    _set_aside_repeats(readings)
    return Examples(setting, [piece for _, piece in found if not piece.doubts], readings)


def read_probe_rows(probed: Log) -> list[ProbeRow]:
    if len(probed.times_s) > MAX_READINGS:
        raise InputError(f"{probed.path} has more than the limit of {MAX_READINGS} readings")
    if probed.time_kind not in ("numbers", "bare numbers"):
        raise InputError(
            f"{probed.path}: left_oven_s must be seconds after the first frame, not a time of day"
        )
    across_m, probe_c = probed.column("across", LENGTH), probed.column("probe", TEMPERATURE)
    names = [f"line {line}" for line in probed.table.lines]
    return list(
        zip(names, probed.times_s.tolist(), across_m.tolist(), probe_c.tolist(), strict=True)
    )


def _find(
    recording: FrameFile, fps: float, view: View, setting: Setting, area_m2: float | None
) -> list[tuple[Sighting, Measured]]:
    rows, columns = recording.rows, recording.columns
    corrector = FrameCorrector(rows, columns, view.flat_field)
    items = BeltTracker.in_view(any_outline(view, area_m2), view, rows, columns)

    def sightings() -> Iterator[Sighting]:
        label = "Parting pieces" if area_m2 else "Following pieces"
        for index, pixels_c in enumerate(progress(recording, label, recording.count)):
            if picture := corrector.correct(Frame(index / fps, pixels_c.tolist())):
                yield from items.follow(picture)
        yield from items.finish()

    found = []
    for sighting in sightings():
        piece = measure(sighting, setting.window, view.pixel_m, rows, columns)
        found.append((sighting._replace(pictures=()), piece))
        if len(found) > MAX_PIECES:
            raise InputError(
                f"the frames show more than the limit of {MAX_PIECES} pieces; teach from a "
                "shorter recording"
            )
    return found


def _matched(
    line: str,
    left_oven_s: float,
    across_m: float,
    probe_c: float,
    found: Sequence[tuple[Sighting, Measured]],
    view: View,
) -> Reading:
    """A reading belongs to the piece within whose outline, or nearly, its place lies."""
    if not math.isfinite(across_m + probe_c):
        return Reading(line, probe_c, None, "Its place or its reading is missing.")
    name = f"{line} ({left_oven_s:.1f} s, {1e3 * across_m:.0f} mm)"

    def distance(sighting: Sighting, piece: Measured) -> float:
        half_s = max(sighting.outline.length / 2 * sighting.pace_s, _TIMING_S)
        half_m = (sighting.outline.width / 2 + 1) * view.pixel_m
        along, across = piece.left_oven_s - left_oven_s, piece.across_m - across_m
        return math.hypot(along / half_s, across / half_m)

    ranked = sorted(((distance(*each), each[1]) for each in found), key=lambda each: each[0])
    (nearest, piece), *others = ranked
    if nearest > 1:
        return Reading(name, probe_c, None, _NO_PIECE)
    if others and others[0][0] < min(_CLEARLY_NEARER * nearest, 1):
        return Reading(name, probe_c, None, "Its time and place lie between two pieces.")
    return Reading(name, probe_c, piece, " ".join(piece.doubts) or None)


def _refuse_mostly_unmatched(readings: Sequence[Reading], pieces: Sequence[Measured]) -> None:
    """The refusal says what the frames show, so that a wrong flag or table can be found."""
    unmatched = sum(reading.aside == _NO_PIECE for reading in readings)
    if 2 * unmatched <= len(readings):
        return
    times_s, across_mm = [p.left_oven_s for p in pieces], [1e3 * p.across_m for p in pieces]
    doubts = Counter(piece.doubts[0] for piece in pieces if piece.doubts).most_common(1)
    most = [f". Of {count} pieces: {doubt}" for doubt, count in doubts if 2 * count > len(pieces)]
    raise InputError(
        f"{unmatched} of {len(readings)} readings match no piece. The frames show {len(pieces)} "
        f"pieces, which left the oven from {min(times_s):.0f} to {max(times_s):.0f} s, "
        f"{min(across_mm):.0f} to {max(across_mm):.0f} mm across; check the table's times and "
        "places, --fps and the view's flags" + "".join(most)
    )


def _set_aside_repeats(readings: Sequence[Reading]) -> None:
    """A probe that misses the cold spot reads warm, so a piece's coldest reading is the one."""
    probed: dict[int, Reading] = {}
    for reading in sorted(readings, key=lambda each: each.probe_c if each.piece else 0.0):
        if (
            reading.piece
            and (first := probed.setdefault(id(reading.piece), reading)) is not reading
        ):
            reading.aside = f"The same piece has a reading that is no warmer, on {first.name}."
