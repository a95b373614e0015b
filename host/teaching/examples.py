"""What a product is taught from: its pieces as the camera saw them, and readings of some."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from edge.cooling.taught.example import Setting, read_recording
from edge.cooling.taught.measuring import Measured
from edge.files import read_text
from shared_models.errors import InputError
from shared_models.messages import MAX_BYTES

MAX_READINGS = 500


@dataclass
class Reading:
    """`aside` says why it is not fitted, if it is not."""

    name: str
    probe_c: float
    piece: Measured | None = None
    aside: str | None = None


class Examples(NamedTuple):
    setting: Setting
    pieces: Sequence[Measured]  # All that were seen clearly, probed or not.
    readings: Sequence[Reading]


def read_recordings(paths: Sequence[Path]) -> Examples:
    """From the files that a station recorded while it was taught, oldest first."""
    if len(paths) > MAX_READINGS:
        raise InputError(f"{len(paths)} recordings are over the limit of {MAX_READINGS}")
    return from_recordings((path.name, read_text(path, MAX_BYTES)) for path in paths)


def from_recordings(texts: Iterable[tuple[str, str]]) -> Examples:
    """Each text comes with its name. The last reading of a piece counts, and the last setting."""
    latest: dict[object, tuple[Reading, Setting]] = {}
    for name, text in texts:
        try:
            piece, probe_c, setting = read_recording(text)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        latest[piece.left_oven_s, piece.across_m] = Reading(name, probe_c, piece), setting
    if not latest:
        raise InputError("there are no recordings to teach from")
    for reading, own in latest.values():
        if own != setting:
            reading.aside = "It was taken with another probe delay or view than the last reading."
    readings = [reading for reading, _ in latest.values()]
    return Examples(setting, [r.piece for r in readings if r.piece and not r.aside], readings)
