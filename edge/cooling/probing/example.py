"""A probed piece as a recording: all that the host needs to teach from it."""

import csv
import math
from typing import NamedTuple

from edge.cooling.measuring.pieces import Measured, window_of
from edge.cooling.measuring.regions import features_of
from edge.cooling.measuring.surface_map import Cooling, SurfaceMap
from edge.cooling.tracking.parting import around, depths
from edge.cooling.view import View
from shared_models.commands import PROBE_DELAYS_S, PROBE_READINGS_C
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Quantity, Settings
from shared_models.messages import Message, recording
from shared_models.taught.features import Window
from shared_models.units import NUMBER

_CELL_COLUMNS = ("place", "row", "own", *Cooling._fields)
_MOST_CELLS = 40_000


class Setting(NamedTuple):
    """What all pieces that are taught together must share."""

    probe_delay_s: float
    first_age_s: float
    last_age_s: float
    pixel_m: float
    belt_speed_m_per_s: float
    width_m: float

    @classmethod
    def of(cls, view: View, rows: int, columns: int, probe_delay_s: float) -> "Setting":
        window = window_of(view, columns, probe_delay_s)
        place = view.pixel_m, view.belt_speed_m_per_s, rows * view.pixel_m
        return cls(probe_delay_s, window.first_s, window.last_s, *place)

    @property
    def window(self) -> Window:
        return Window(self.first_age_s, self.last_age_s)


# The columns that have a value in the first row only.
_ONCE = tuple(
    Quantity(name, "the station writes it", NUMBER, bounds, REQUIRED)
    for name, bounds in {
        "probe_delay_s": PROBE_DELAYS_S,
        "first_age_s": (0.0, 600.0),
        "last_age_s": (1.0, 600.0),
        "pixel_m": (0.0002, 0.1),
        "belt_speed_m_per_s": (0.0005, 1.0),
        "width_m": (0.001, 100.0),
        "probe_c": PROBE_READINGS_C,
        "across_m": (0.0, 100.0),
        "left_oven_s": (-1e12, 1e12),
        "belt_c": (-60.0, 450.0),
        "misfit_k": (0.0, 500.0),
    }.items()
)


def as_recording(number: int, piece: Measured, probe_c: float, setting: Setting) -> Message:
    surface = piece.surface
    assert surface is not None
    first = min(surface.cooling)[0]
    cells = [
        (place - first, row, (place, row) in surface.cells, *(round(k, 4) for k in cooling))
        for (place, row), cooling in surface.cooling.items()
    ]
    once = (*setting, probe_c, piece.across_m, piece.left_oven_s, surface.belt_c, surface.misfit_k)
    blanks = [math.nan] * (len(cells) - 1)
    columns = [
        *zip(_CELL_COLUMNS, zip(*cells, strict=True), strict=True),
        *((field.name, [value, *blanks]) for field, value in zip(_ONCE, once, strict=True)),
    ]
    fields = {"piece": number, "probe_c": probe_c, "probe_delay_s": setting.probe_delay_s}
    told = recording(columns, fields)
    told.summary = (
        f"Piece {number} read {probe_c:.1f} °C." if "csv" in told.fields else told.summary
    )
    return told


def read_recording(text: str) -> tuple[Measured, float, Setting]:
    """The piece, its reading and their setting, from what `as_recording` wrote."""
    try:
        rows = list(csv.DictReader(text.splitlines()[: _MOST_CELLS + 1]))
        given = Settings({field.name: rows[0][field.name] for field in _ONCE}, _ONCE)
        cells = [[NUMBER.parse(row[name]) for name in _CELL_COLUMNS] for row in rows]
        cooling = {(int(place), int(row)): Cooling(*fit) for place, row, _, *fit in cells}
        own = frozenset((int(place), int(row)) for place, row, is_own, *_ in cells if is_own)
        surface = SurfaceMap(cooling, own, given["belt_c"], 1.0, given["misfit_k"])
        is_whole = all(near in cooling for cell in own for near in around(cell))
        features = features_of(surface, depths(own), given["pixel_m"]) if is_whole else None
    except InputError:
        raise
    except (LookupError, ValueError, ArithmeticError, csv.Error):
        features = None
    if features is None or not given["first_age_s"] < given["last_age_s"]:
        raise InputError(
            "it is not a piece as a station recorded it in a lesson, or is cut short; use the file "
            "as it was saved"
        )
    piece = Measured(given["across_m"], given["left_oven_s"], [], surface, features)
    return piece, given["probe_c"], Setting(*(given[name] for name in Setting._fields))
