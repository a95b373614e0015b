"""The settings of a pack: flags of `corecast freezer`, and keys of a handheld's product."""

from shared_models import units
from shared_models.fields import Choice, Field, Quantity, Text
from shared_models.foods.limits import LimitField

DIMENSIONS = {"slab": 1, "cylinder": 2, "sphere": 3}
REFERENCES_C = (-60.0, 60.0)
THICKEST_M2K_PER_W = 1e-2  # The most contact resistance through which a pack can be judged.
CONDUCTIVITIES = (0.05, 5.0)
EFFUSIVITIES = (100.0, 10_000.0)
_KELVINS = units.TEMPERATURE_DIFFERENCE

FOOD_FIELDS: tuple[Field, ...] = (
    Text("food", "a named food, as listed by 'corecast foods'"),
    Quantity("conductivity", "the frozen food's conductivity", units.CONDUCTIVITY, CONDUCTIVITIES),
    Quantity("effusivity", "its effusivity, √(k·ρ·cp), in SI", units.EFFUSIVITY, EFFUSIVITIES),
)

PACK_FIELDS: tuple[Field, ...] = (
    Choice("shape", "the pack's shape (default slab)", tuple(sorted(DIMENSIONS))),
    Quantity("size", "a slab's whole thickness, or a diameter", units.LENGTH, (0.02, 0.6)),
    Quantity("air", "the coldest air that the pack has been in", units.TEMPERATURE, (-80.0, 0.0)),
)

VERDICT_FIELDS: tuple[Field, ...] = (
    LimitField("limit", "the warmest allowed: a temperature, or a name", False, "quick-frozen"),
    Choice("method", "ours, or one of the paper's", ("default", "paper", "null"), "default"),
    Choice("leads", "whether you checked their direction", ("unchecked", "checked"), "unchecked"),
)

PROPERTIES_U95 = Quantity(
    "properties_u95",
    "of conductivity and effusivity (default 5 % if both are given, else 20 %)",
    units.FRACTION,
    (0.0, 0.5),
)

TOLERANCE_FIELDS: tuple[Field, ...] = (
    PROPERTIES_U95,
    Quantity("size_u95", "of the size (default 4 % of it)", units.LENGTH, (0.0, 0.1)),
    Quantity("reference_u95", "of the block's temperature", _KELVINS, (0.0, 5.0), 0.3),
)

FIELDS = FOOD_FIELDS + PACK_FIELDS + VERDICT_FIELDS + TOLERANCE_FIELDS
