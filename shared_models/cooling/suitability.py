"""Whether a line and its items are what their calibration was made for."""

from shared_models.cooling.line import Line
from shared_models.cooling.plausibility import absurd_line
from shared_models.verdict import made_for, not_believable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from shared_models.fields import Settings
    from shared_models.foods import Properties

# How far conditions may stray from those of the probed runs before a pass is ruled out.
_SIZE_RANGE = 0.2
_AMBIENT_RANGE_K = 8.0
_OVEN_RANGE_K = 15.0
_CORE_RANGE_K = 20.0
_FOOD_RANGE = 0.02
_EMISSIVITY_RANGE = 0.03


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


def _is_same_food(listed: "Properties", values: "Settings") -> bool:
    heat_capacity = listed.density_kg_per_m3 * listed.specific_heat_j_per_kg_k
    ratios = (
        listed.conductivity_w_per_m_k / values["listed_conductivity_w_per_m_k"],
        heat_capacity / values["listed_heat_capacity_j_per_m3_k"],
    )
    return all(abs(ratio - 1) <= _FOOD_RANGE for ratio in ratios)
