"""Whether a calibration's values are believable, and were made for this line and its items."""

from shared_models.cooling.line import Line
from shared_models.cooling.settings import H_VALUES
from shared_models.verdict import made_for, not_believable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

    from shared_models.fields import Settings
    from shared_models.foods import Properties

# How far conditions may stray from those of the probed runs before a pass is ruled out.
_SIZE_RANGE = 0.2
_AMBIENT_RANGE_K = 8.0
_OVEN_RANGE_K = 15.0
_CORE_RANGE_K = 20.0
_FOOD_RANGE = 0.02
_EMISSIVITY_RANGE = 0.03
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


def doubts_of_line(line: Line, values: "Settings") -> list[str]:
    """Where a line's settings are not those of the probed runs, whose `values` these are."""
    changes = []
    if line.shape != values["shape"]:
        changes.append(f"a {values['shape']}, not a {line.shape}")
    if abs(line.ambient_c - values["ambient_c"]) > _AMBIENT_RANGE_K:
        changes.append(f"air at {values['ambient_c']:.0f} °C, not {line.ambient_c:.0f} °C")
    if line.oven_c is not None:
        if values["oven_c"] is None:
            changes.append("a line with no oven temperature given")
        elif abs(line.oven_c - values["oven_c"]) > _OVEN_RANGE_K:
            changes.append(f"an oven at {values['oven_c']:.0f} °C, not {line.oven_c:.0f} °C")
    emissivity = line.emissivity
    if emissivity and abs(emissivity - (values["emissivity"] or emissivity)) > _EMISSIVITY_RANGE:
        changes.append(f"an emissivity of {values['emissivity']:.2f}, not {emissivity:.2f}")
    if line.listed and not _is_same_food(line.listed, values):
        changes.append("another food")
    return not_believable(absurd_line(values)) + made_for(changes)


def doubts_of_item(size_m: float, core_c: float | None, values: "Settings") -> list[str]:
    """Where one item is unlike the probed ones."""
    changes = []
    if abs(size_m / values["size_m"] - 1) > _SIZE_RANGE:
        changes.append(f"items of {values['size_m'] * 1e3:.1f} mm, not {size_m * 1e3:.1f} mm")
    # Only the warm side matters: an item far colder than the probed ones must still fail.
    if core_c is not None and core_c > values["warmest_core_c"] + _CORE_RANGE_K:
        changes.append(f"cores up to {values['warmest_core_c']:.0f} °C, not {core_c:.0f} °C")
    return made_for(changes)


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


def _is_same_food(listed: "Properties", values: "Settings") -> bool:
    heat_capacity = listed.density_kg_per_m3 * listed.specific_heat_j_per_kg_k
    ratios = (
        listed.conductivity_w_per_m_k / values["listed_conductivity_w_per_m_k"],
        heat_capacity / values["listed_heat_capacity_j_per_m3_k"],
    )
    return all(abs(ratio - 1) <= _FOOD_RANGE for ratio in ratios)
