"""How the camera looks at the belt: the flags of `corecast belt` and the `[view]` table."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from edge.cooling.correcting.flat_field import FlatField, read_flat_field
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Quantity, Settings, Text
from shared_models.units import FRACTION, LENGTH, SPEED, TEMPERATURE, TIME, ZERO_C_K

_SLOWEST_M_PER_S = 0.0005

VIEW_FIELDS = (
    Quantity("pixel", "width of one pixel at the items' top", LENGTH, (0.0002, 0.1), REQUIRED),
    Quantity("belt_speed", "speed of the belt; 0 for a still tray", SPEED, (0.0, 1.0), REQUIRED),
    Quantity("oven_distance", "from the oven's exit to the picture's edge", LENGTH, (0.0, 20.0)),
    Quantity("tray_delay", "from the oven until a still tray is in view", TIME, (0.0, 600.0)),
    Quantity("item_length", "along the belt, to part items that touch", LENGTH, (0.005, 5.0)),
    Quantity(
        "camera_emissivity",
        "emissivity set in the camera; left out, frames are true surface temperature",
        FRACTION,
        (0.5, 1.0),
    ),
    Quantity("reflected", "what the food mirrors; the air's if left out", TEMPERATURE, (-40, 200)),
    Text("flat_field", "file written by corecast flat-field"),
)


class View(NamedTuple):
    pixel_m: float
    belt_speed_m_per_s: float
    oven_distance_m: float = 0.0
    tray_delay_s: float = 0.0
    item_length_m: float | None = None
    camera_emissivity: float | None = None
    reflected_c: float | None = None
    flat_field: FlatField | None = None


def read_view(table: Mapping[str, object], prefix: str = "", folder: Path = Path()) -> View:
    """The checked view. A flat field's path counts from `folder`."""
    given = Settings(table, VIEW_FIELDS, prefix)
    label = given.label
    if 0 < given["belt_speed"] < _SLOWEST_M_PER_S:
        raise InputError(
            f"{label('belt_speed')}: {SPEED.show(given['belt_speed'])} is too slow to follow; "
            f"give at least {SPEED.show(_SLOWEST_M_PER_S)}, or 0 for a still tray"
        )
    needed = "oven_distance" if given["belt_speed"] else "tray_delay"
    if given[needed] is None:
        raise InputError(f"{label(needed)} is missing: without it, an item's age is unknown")
    if given["belt_speed"] and given["tray_delay"] is not None:
        raise InputError(f"{label('tray_delay')} is for a still tray; leave it out on a belt")
    if given["reflected"] is not None and given["camera_emissivity"] is None:
        raise InputError(f"{label('reflected')} needs {label('camera_emissivity')} as well")
    return View(
        pixel_m=given["pixel"],
        belt_speed_m_per_s=given["belt_speed"],
        oven_distance_m=given["oven_distance"] or 0.0,
        tray_delay_s=given["tray_delay"] or 0.0,
        item_length_m=given["item_length"],
        camera_emissivity=given["camera_emissivity"],
        reflected_c=given["reflected"],
        flat_field=read_flat_field(folder / given["flat_field"]) if given["flat_field"] else None,
    )


def true_surface_c(
    reading_c: float, camera_emissivity: float, emissivity: float, reflected_c: float
) -> float:
    """A camera's reading, redone for the surface's own emissivity.

    Grey bodies, with radiance as T⁴, which is how the MLX90640's datasheet computes it:
    ε T⁴ + (1 - ε) Tr⁴ = εc Tc⁴ + (1 - εc) Tr⁴. Meant for ε above 0.8.

    >>> round(true_surface_c(80.0, 0.95, 0.95, 20.0), 6)
    80.0
    """
    mirrored = (reflected_c + ZERO_C_K) ** 4
    own = mirrored + camera_emissivity / emissivity * ((reading_c + ZERO_C_K) ** 4 - mirrored)
    return float(max(own, 0.0) ** 0.25 - ZERO_C_K)
