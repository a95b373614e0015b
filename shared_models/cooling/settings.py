"""The settings of a conveyor line: flags of `corecast cooling`, and a product's keys."""

from shared_models import units
from shared_models.fields import REQUIRED, Choice, Field, Quantity
from shared_models.foods.lethality import ORGANISMS
from shared_models.foods.limits import LimitField
from shared_models.foods.settings import PROPERTY_FIELDS
from shared_models.numerics.shapes import SHAPE_NAMES
from shared_models.ranges import LengthRange

SIZES_M = (0.003, 0.3)
AMBIENTS_C = (-40.0, 50.0)
OVENS_C = (50.0, 350.0)
INITIALS_C = (-30.0, 35.0)
H_VALUES = (1.0, 300.0)

_KELVINS = units.TEMPERATURE_DIFFERENCE

SIZE = LengthRange(
    "size",
    "diameter, or a slab's whole thickness; a range such as 15mm-30mm is judged at its thickest",
    units.LENGTH,
    SIZES_M,
    REQUIRED,
)
WIDTH = LengthRange(
    "width",
    "of a slab, the narrow way across; other outlines do not pass",
    units.LENGTH,
    (0.005, 2),
)

PHYSICAL_FIELDS: tuple[Field, ...] = PROPERTY_FIELDS + (
    Choice("shape", "the items' shape", SHAPE_NAMES, REQUIRED),
    SIZE,
    Quantity("ambient", "the air's temperature", units.TEMPERATURE, AMBIENTS_C, REQUIRED),
    Quantity(
        "h",
        "the whole surface coefficient; with an emissivity, convection alone",
        units.SURFACE_COEFFICIENT,
        H_VALUES,
    ),
    Quantity("emissivity", "the surface's emissivity; adds radiation", units.FRACTION, (0.3, 1.0)),
    Quantity("wet", "the share of the surface that is wet", units.FRACTION, (0.0, 1.0), 0.0),
    Quantity("humidity", "the air's relative humidity", units.FRACTION, (0.0, 1.0), 0.5),
    Quantity("oven", "the oven's temperature", units.TEMPERATURE, OVENS_C),
    Quantity("initial", "the items' temperature before it", units.TEMPERATURE, INITIALS_C, 10.0),
)

VERDICT_FIELDS: tuple[Field, ...] = (
    LimitField("limit", "the core to reach: a temperature, or a name such as poultry", True),
    Choice("organism", "whose log reduction to report", ORGANISMS, "salmonella"),
    Choice("method", "ours, or the paper's for comparison", ("default", "paper"), "default"),
)

TOLERANCE_FIELDS: tuple[Field, ...] = (
    Quantity(
        "size_u95", "of the size (default 4 % of it, or as calibrated)", units.LENGTH, (0, 0.1)
    ),
    Quantity("h_u95", "of h (default 10 %, or as calibrated)", units.FRACTION, (0.0, 1.0)),
    Quantity("ambient_u95", "of the air's temperature", _KELVINS, (0.0, 30.0), 1.0),
    Quantity("lag_u95", "of the delay after the oven", units.TIME, (0.0, 60.0), 0.5),
    Quantity("sensor_u95", "of the sensor (default 1 K; 0.2 K calibrated)", _KELVINS, (0.0, 10.0)),
    Quantity("drift_u95", "of its change over one record", _KELVINS, (0.0, 5.0), 0.1),
)

FIELDS = PHYSICAL_FIELDS + VERDICT_FIELDS + TOLERANCE_FIELDS
BELT_FIELDS = FIELDS + (WIDTH,)  # Only a picture shows an outline.
