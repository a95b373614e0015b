"""A probe's result as a food of the user's own."""

from shared_models.errors import InputError
from shared_models.probe import Result
from shared_models.probe.composition import PARTS
from shared_models.verdict import PASS

_MOST_UNFROZEN_W_PER_M_K = 0.75  # Water's is 0.68 at most.
_USUAL_J_PER_KG_K = 3000.0


def food_table(
    result: Result, density_kg_per_m3: float | None, start_c: float | None
) -> dict[str, float]:
    """The keys of `[foods.NAME]`, or `InputError` if the result is not fit to be one.

    A probe sees only density times specific heat, and so do the instruments above freezing.
    Without a measured density, that product is split by the composition, or else by convention.
    """
    if result.verdict != PASS:
        raise InputError(f"the measurement is uncertain. {' '.join(result.reasons)}")
    if "conductivity" not in result.values:
        raise InputError(f"a {result.kind} probe gives no conductivity; use another kind")
    conductivity, heat_capacity = result.values["conductivity"], result.values["heat_capacity"]
    if conductivity > _MOST_UNFROZEN_W_PER_M_K:
        raise InputError(f"at {conductivity:.2f} W/mK the sample seems frozen; measure it thawed")
    if start_c is not None and start_c < 0:  # Frozen bread or butter conducts no better than meat.
        raise InputError(f"at {start_c:.1f} °C the sample may be frozen; measure it thawed")
    composition = result.composition
    likely = composition.density_kg_per_m3 if composition else heat_capacity / _USUAL_J_PER_KG_K
    density = density_kg_per_m3 or likely
    table = {
        "conductivity": round(conductivity, 4),
        "density": round(density, 1),
        "specific_heat": round(heat_capacity / density, 1),
    }
    if composition:
        table |= {
            part: round(share, 3) for part, share in zip(PARTS, composition.shares, strict=True)
        }
    return table
