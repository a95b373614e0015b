"""The keys of a `[simulation]` table that names a `piece`, and the production they describe."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from hardware.simulated.line import CAMERA_FIELDS
from hardware.simulated.pieces.cooking import COOK_TIMES_S, Recipe, cook_time_s
from hardware.simulated.pieces.heat import BELTS, Air, dew_point_c
from hardware.simulated.pieces.shapes import KINDS, Kind, scaled
from shared_models import units
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Choice, Integer, Quantity, Settings

OVEN_C, OVENS_C = 180.0, (100.0, 260.0)
SIDE_GAP_M = 0.02  # The least between neighbouring lanes, unless the gap is less.
_USUAL_REACHED_C = 77.0
_FEWEST_PIXELS = 2.0  # A piece must be at least this wide.
_MOST_PIXELS = 200.0  # It must be at most this long.
_LANE_ROOM = 1.15  # A lane is this much wider than the average piece, however that lies.

PRODUCT_FIELDS = (
    Choice("piece", "the product", tuple(KINDS), REQUIRED),
    Quantity("scale", "its size against the usual one", units.FRACTION, (0.5, 2.0), 1.0),
    Quantity("variation", "standard deviation of thickness", units.FRACTION, (0.0, 0.15), 0.06),
    Integer("lanes", "spread over the picture; as many as fit if left out", (1, 60)),
    Quantity("gap", "least between pieces in a lane; 0 touches", units.LENGTH, (0.0, 10.0), 0.03),
    Quantity("turn", "most that a piece lies turned, in degrees", units.NUMBER, (0, 180), 180.0),
    Quantity("mishaps", "share that are folded, doubled or icy", units.FRACTION, (0.0, 1.0), 0.0),
    Quantity(
        "reached",
        f"the average piece's cold spot 50 s after the oven; {_USUAL_REACHED_C:g} °C if left out",
        units.TEMPERATURE,
        (20.0, 98.0),
    ),
    Quantity("cook_time", "in the oven, in place of reached", units.TIME, COOK_TIMES_S),
    Quantity("oven", "its air", units.TEMPERATURE, OVENS_C, OVEN_C),
    Quantity("initial", "before the oven", units.TEMPERATURE, (0.0, 40.0), 5.0),
    Quantity("h", "convection in the room", units.SURFACE_COEFFICIENT, (1.0, 200.0), 12.0),
    Quantity("humidity", "of the room's air", units.FRACTION, (0.01, 1.0), 0.5),
)
LINE_FIELDS = (
    Choice("belt", "under the pieces", tuple(BELTS), "solid"),
    Quantity("ambient", "the room's air", units.TEMPERATURE, (0.0, 45.0), 20.0),
    Quantity("emissivity", "of the food", units.FRACTION, (0.1, 1.0), 0.95),
    *CAMERA_FIELDS,
)
FIELDS = (*PRODUCT_FIELDS, *LINE_FIELDS)


class Production(NamedTuple):
    """What is being put on the belt, and how it is cooked."""

    name: str
    recipe: Recipe
    lanes: int
    gap_m: float
    turn_rad: float
    mishaps: float


def read_production(world: Settings, pixel_m: float) -> Production:
    kind, turn_rad = scaled(KINDS[world["piece"]], world["scale"]), math.radians(world["turn"])
    if kind.width_m < _FEWEST_PIXELS * pixel_m or kind.length_m > _MOST_PIXELS * pixel_m:
        finest_m, coarsest_m = kind.length_m / _MOST_PIXELS, kind.width_m / _FEWEST_PIXELS
        raise InputError(
            f"{world.label('piece')}: a {world['piece']} needs pixels of "
            f"{1e3 * finest_m:.2g} to {1e3 * coarsest_m:.3g} mm, not {1e3 * pixel_m:g} mm"
        )
    sine = math.sin(min(turn_rad, math.pi / 2))
    across_m = math.hypot(kind.length_m * sine, kind.width_m * math.sqrt(1 - sine**2))
    picture_m = world["rows"] * pixel_m
    lane_m = max(_LANE_ROOM * across_m, 1.05 * across_m + min(world["gap"], SIDE_GAP_M))
    if _LANE_ROOM * across_m > picture_m:
        raise InputError(
            f"{world.label('rows')}: a {world['piece']} does not fit in a picture "
            f"{1e3 * picture_m:g} mm wide; use more rows or larger pixels"
        )
    if (world["lanes"] or 0) * kind.width_m > picture_m:
        raise InputError(
            f"{world.label('lanes')}: at most {int(picture_m / kind.width_m)} of this piece fit "
            f"side by side in a picture {1e3 * picture_m:g} mm wide, not {world['lanes']}"
        )
    recipe, lanes = _recipe(world, kind), world["lanes"] or max(int(picture_m / lane_m), 1)
    return Production(world["piece"], recipe, lanes, world["gap"], turn_rad, world["mishaps"])


def changed(
    table: Mapping[str, object],
    changes: Mapping[str, object],
    cook_s: float,
    reached_c: float | None,
) -> dict[str, object]:
    """The table after `changes`. Only another product or target changes the time in the oven."""
    known = [field.name for field in PRODUCT_FIELDS]
    if unknown := sorted(changes.keys() - known):
        raise InputError(f"{unknown[0]} cannot change on a running line; {', '.join(known)} can")
    timing: dict[str, object] = {"reached": None, "cook_time": cook_s}
    if changes.keys() & timing:
        timing["cook_time"] = None
    elif changes.keys() & {"piece", "scale"}:
        timing = {"reached": reached_c, "cook_time": None}
    return {**table, **timing, **changes}


def _recipe(world: Settings, kind: Kind) -> Recipe:
    ambient_c = world["ambient"]
    room = Air(
        ambient_c, dew_point_c(ambient_c, world["humidity"]), world["h"], world["emissivity"]
    )
    recipe = Recipe(
        kind, world["variation"], world["belt"], world["initial"], world["oven"], 0.0, room
    )
    cook_s = world["cook_time"]
    if cook_s is None:
        try:
            cook_s = cook_time_s(recipe, world["reached"] or _USUAL_REACHED_C)
        except InputError as error:
            raise InputError(f"{world.label('reached')}: {error}") from None
    elif world["reached"] is not None:
        raise InputError(f"give {world.label('reached')} or {world.label('cook_time')}, not both")
    return recipe._replace(cook_s=cook_s)
