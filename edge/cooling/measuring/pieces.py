"""From a piece that rode through the picture to its features, alike for teaching and judging."""

from itertools import pairwise
from statistics import median
from typing import NamedTuple

from edge.cooling.item import AT_THE_SIDE
from edge.cooling.measuring.curves import TOO_NARROW, view_doubts
from edge.cooling.measuring.regions import features_of
from edge.cooling.measuring.surface_map import SurfaceMap, map_surface
from edge.cooling.tracking.outlines import CRUMB_M, Cell, Cells
from edge.cooling.tracking.parting import AnyOutline, depths
from edge.cooling.tracking.sighting import TOUCHING, WATCH_S, Sighting
from edge.cooling.view import View
from shared_models.errors import InputError
from shared_models.taught.features import Window

_LAST_COLUMN = 0.9  # As a share. The verdict is due before the tail has crossed the rest.
_SHORTEST_WINDOW_S = 3.0
_LEAST_SEEN = 0.85
_FEWEST_FRAMES = 16  # Within the window, for that share to be seen wherever they fall.
_INNER = 2.5  # Pixels from the edge, beyond which blur adds nothing to the misfit.
_MOST_SEAM = 0.33  # Of a piece's edge. With more, its neighbour has shielded it in the oven.

NOT_WATCHED = (
    "The piece was not in view for all of the time after the oven at which it is read; the belt "
    "stopped or changed speed, or pictures are missing."
)
TOO_FEW_FRAMES = "The camera gives {:.2g} frames a second; this belt speed needs {:.2g} or more."


class Measured(NamedTuple):
    """Without `features`, the `doubts` say why."""

    across_m: float
    left_oven_s: float
    doubts: list[str]
    surface: SurfaceMap | None = None
    features: list[float] | None = None


def any_outline(view: View, area_m2: float | None, slenderness: float = 4.0) -> AnyOutline:
    if not view.belt_speed_m_per_s:
        raise InputError(
            "only a product on a running belt can be taught; on a still tray, describe it with "
            "its shape and size"
        )
    return AnyOutline(area_m2 and area_m2 / view.pixel_m**2, CRUMB_M / view.pixel_m, slenderness)


def age_at_s(view: View, column: float) -> float:
    """How long a place on the belt takes from the oven to this column of the picture."""
    return (view.oven_distance_m + column * view.pixel_m) / view.belt_speed_m_per_s


def window_of(view: View, columns: int, probe_delay_s: float) -> Window:
    """The ages at which this view can read a surface before the piece is probed."""
    first_s = age_at_s(view, 1)
    last_s = min(age_at_s(view, _LAST_COLUMN * columns), first_s + WATCH_S)
    if last_s - first_s < _SHORTEST_WINDOW_S:
        raise InputError(
            f"a piece is in view for only {last_s - first_s:.1f} s, and teaching needs "
            f"{_SHORTEST_WINDOW_S:g} s; check the belt speed and the pixel's width, or raise the "
            "camera"
        )
    if probe_delay_s < last_s:
        raise InputError(
            f"a probe delay of {probe_delay_s:g} s is too short: the camera watches a piece until "
            f"{last_s:.0f} s after the oven, so probe it later than that"
        )
    return Window(first_s, last_s)


def measure(
    sighting: Sighting, window: Window, pixel_m: float, rows: int, columns: int
) -> Measured:
    doubts = list(sighting.doubts)
    piece = Measured(sighting.outline.row * pixel_m, sighting.left_oven_s, doubts)
    if not sighting.pictures:
        return piece._replace(doubts=doubts or [NOT_WATCHED])
    depth = depths(sighting.cells)
    if any(row in (0, rows - 1) for _, row in depth):
        doubts.append(AT_THE_SIDE)
    edge = sum(inside == 1 for inside in depth.values())
    if len(sighting.seam) > _MOST_SEAM * edge and TOUCHING not in doubts:
        doubts.append(TOUCHING)
    surface = map_surface(sighting, _inner(depth), window, rows, columns)
    if surface is None or surface.seen < _LEAST_SEEN:
        return piece._replace(doubts=doubts or [_why_unwatched(sighting, window)])
    doubts += view_doubts(sighting.pictures, disturbed=False)
    features = features_of(surface, depth, pixel_m)
    if features is None:
        doubts.append(TOO_NARROW)
    return piece._replace(surface=surface, features=features)


def _why_unwatched(sighting: Sighting, window: Window) -> str:
    gaps_s = [after.time_s - before.time_s for before, after in pairwise(sighting.pictures)]
    needed_hz = _FEWEST_FRAMES / (window.last_s - window.first_s)
    if gaps_s and median(gaps_s) * needed_hz > 1:
        return TOO_FEW_FRAMES.format(1 / median(gaps_s), needed_hz)
    return NOT_WATCHED


def _inner(depth: Cells) -> list[Cell]:
    least = min(_INNER, 0.7 * max(depth.values()))
    return [
        (x, y)
        for (x, y), inside in depth.items()
        if inside >= least and (x - 2, y) in depth and (x + 2, y) in depth
    ]
