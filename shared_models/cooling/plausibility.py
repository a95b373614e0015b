"""Values that no real line has, each with its likely cause."""

from shared_models.cooling.settings import H_VALUES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

    from shared_models.fields import Settings

# Still air alone takes 4 W/m²K or more from a hot item.
_LEAST_H_W_PER_M2_K, _MOST_H_W_PER_M2_K = 2.5, 0.99 * H_VALUES[1]
_MOST_OFFSET_K = 4.0
# A food's tables are within this factor, and no food holds or conducts heat much better than water.
_FOOD_FACTOR = 1.6
_PROPERTIES = (
    ("conductivity", "conductivity_w_per_m_k", 0.75),
    ("heat capacity", "heat_capacity_j_per_m3_k", 4.5e6),
)
_OTHER_SHAPES = "for pieces that are no slab, cylinder or sphere, use 'corecast calibrate belt'"

TOO_MUCH_LOSS = (
    "the runs lose more heat than air can take from a surface that is wet all over; check "
    "the air's temperature and humidity, the size and the unit of time, and keep the items "
    "off cold metal and out of any spray"
)


def absurd_line(values: "Mapping[str, Any] | Settings") -> str | None:
    return absurd_loss(values) or absurd_food(values)


def absurd_loss(values: "Mapping[str, Any] | Settings") -> str | None:
    h, offset_k = values["h_w_per_m2_k"], values["surface_offset_k"]
    if abs(offset_k) > _MOST_OFFSET_K:
        side = "warm" if offset_k > 0 else "cold"
        return (
            f"the surface sensor would have to read {abs(offset_k):.1f} K too {side}; check its "
            "emissivity, that it sees only food, and the probe against a reference"
        )
    if h < _LEAST_H_W_PER_M2_K:
        return (
            f"the runs lose less heat to the air than still air takes (h = {h:.1f} W/m²K); check "
            f"the air's temperature, the size, the unit of time and the lag; {_OTHER_SHAPES}"
        )
    return TOO_MUCH_LOSS if h > _MOST_H_W_PER_M2_K else None


def absurd_food(values: "Mapping[str, Any] | Settings") -> str | None:
    for name, key, most in _PROPERTIES:
        found, usual = values[key], values["listed_" + key]
        if not usual / _FOOD_FACTOR <= found <= min(usual * _FOOD_FACTOR, max(most, 1.1 * usual)):
            return (
                f"the runs need {100 * found / usual:.0f}% of the food's {name}; check the food, "
                "the shape, that the size is the diameter or the whole thickness, and that the "
                f"probe was in the centre; {_OTHER_SHAPES}"
            )
    return None
