"""The settings of a stored food: flags of `corecast storage`, and keys of `[products.NAME]`."""

from shared_models import units
from shared_models.fields import REQUIRED, Choice, Field, Quantity
from shared_models.foods.settings import PROPERTY_FIELDS
from shared_models.storage.geometry import SHAPE_NAMES

SIZES_M = (0.005, 1.0)
SENSORS = ("top+bottom", "top+tray", "top", "air")
_KELVINS = units.TEMPERATURE_DIFFERENCE
_H = units.SURFACE_COEFFICIENT

PHYSICAL_FIELDS: tuple[Field, ...] = PROPERTY_FIELDS + (
    Choice("shape", "the food's shape", SHAPE_NAMES, REQUIRED),
    Quantity(
        "size", "diameter, a box's width, or a slab's thickness", units.LENGTH, SIZES_M, REQUIRED
    ),
    Quantity("height", "of a cylinder standing on its end, or of a box", units.LENGTH, SIZES_M),
    Quantity("length", "of a box (default: its width)", units.LENGTH, SIZES_M),
    Quantity("h", "the surface coefficient toward the air", _H, (1.0, 300.0), 10.0),
    Quantity("tray_h", "the surface coefficient toward the tray", _H, (0.5, 2000.0), 40.0),
    Choice("sensors", "where the sensors are", SENSORS),
)

RECORD_FIELDS: tuple[Field, ...] = (
    Quantity(
        "initial",
        "the food's temperature at the start (default: the first reading)",
        units.TEMPERATURE,
        (-5.0, 100.0),
    ),
    Quantity("max_gap", "a longer silence is a gap", units.TIME, (1.0, 86400.0), 1200.0),
    Choice(
        "method",
        "ours, or for comparison the paper's Method II or Method I",
        ("default", "paper", "paper-1"),
        "default",
    ),
    Quantity(
        "ambient",
        "the air, for the paper's diffusivity (default: the top sensor)",
        units.TEMPERATURE,
        (1.0, 60.0),
    ),
)

TOLERANCE_FIELDS: tuple[Field, ...] = (
    Quantity("sensor_u95", "of the sensors", _KELVINS, (0.0, 10.0), 0.5),
    Quantity("initial_u95", "of the inside at the start", _KELVINS, (0.0, 100.0), 0.5),
)

FIELDS = PHYSICAL_FIELDS + RECORD_FIELDS + TOLERANCE_FIELDS
