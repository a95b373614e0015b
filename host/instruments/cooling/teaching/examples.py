"""What a product is taught from: its pieces as the camera saw them, and readings of some."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from edge.cooling.measuring.pieces import Measured
from edge.cooling.probing.example import Setting, read_recording
from edge.files import read_text
from shared_models.errors import InputError
from shared_models.messages import MAX_BYTES

MAX_READINGS = 500
# These are distances between features, mostly in kelvin. Noise alone separates two pieces by far
# more than the first, and rounding a file to tenths moves a piece by less than the second.
_SAME, _ROUNDED = 0.002, 0.3


@dataclass
class Reading:
    """A probe reading. If it is left out of the fit, `aside` says why."""

    name: str
    probe_c: float
    piece: Measured | None = None
    aside: str | None = None


class Examples(NamedTuple):
    setting: Setting
    pieces: Sequence[Measured]  # All that were seen clearly, probed or not.
    readings: Sequence[Reading]


def read_recordings(paths: Sequence[Path]) -> Examples:
    """Read the files that a station recorded while it was taught, oldest first."""
    if len(paths) > MAX_READINGS:
        raise InputError(f"{len(paths)} recordings are over the limit of {MAX_READINGS}")
    return from_recordings((path.name, read_text(path, MAX_BYTES)) for path in paths)


def from_recordings(texts: Iterable[tuple[str, str]]) -> Examples:
    """Each text comes with its name. The last reading of a piece counts, and the last setting."""
    latest: list[tuple[Reading, Setting]] = []
    repeats = []
    for name, text in texts:
        try:
            piece, probe_c, setting = read_recording(text)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        for earlier in [each for each in latest if _is_one_piece(each[0].piece, piece, setting)]:
            latest.remove(earlier)
            why = f"{name} is the same piece, and only its last reading counts."
            repeats.append(Reading(earlier[0].name, earlier[0].probe_c, None, why))
        latest.append((Reading(name, probe_c, piece), setting))
    if not latest:
        raise InputError("there are no recordings to teach from")
    for reading, own in latest:
        if own != setting:
            reading.aside = "It was taken with another probe delay or view than the last reading."
    readings = [reading for reading, _ in latest] + repeats
    return Examples(setting, [r.piece for r in readings if r.piece and not r.aside], readings)


def _is_one_piece(first: Measured | None, second: Measured, setting: Setting) -> bool:
    """Whether both are one piece, even if rounded. A restart can give two pieces the same time."""
    if not (first and first.features and second.features):
        return False
    along_m = (first.left_oven_s - second.left_oven_s) * setting.belt_speed_m_per_s
    is_one_place = math.hypot(along_m, first.across_m - second.across_m) < setting.pixel_m
    return math.dist(first.features, second.features) < (_ROUNDED if is_one_place else _SAME)
