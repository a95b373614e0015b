"""A product: everything that is the same for all of its packs."""

from shared_models.errors import InputError
from shared_models.fields import Settings
from shared_models.foods import Food, find_food
from shared_models.foods.scope import limit_for
from shared_models.freezer.sensor import PUBLISHED
from shared_models.freezer.settings import DIMENSIONS, FIELDS
from shared_models.numerics.cache import Cache, nearest_power
from shared_models.verdict import not_believable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from shared_models.freezer.calibration import Calibration

# Stands in for how ice forms, when a food is known only by its conductivity and effusivity.
_TYPICAL_FOOD = "beef"
_SIZE_U95 = 0.04
_MEASURED_U95, _LISTED_U95 = 0.05, 0.2
_LISTED_RATIO = 1.01
_KEPT_TABLES = 32  # Of about 3 kB each.


class Pack:
    """Made by `read_pack`. `size_u95` is a share of the size."""

    def __init__(self, settings: Settings, food: Food, calibration: "Calibration | None") -> None:
        self.food = food
        self.shape: str | None = settings["shape"]
        self.dimensions = DIMENSIONS[self.shape or "slab"]
        self.size_m: float | None = settings["size"]
        self.air_c: float | None = settings["air"]
        self.limit = limit_for(settings["limit"], settings["food"])
        self.method: str = settings["method"]
        self.leads_checked: bool = settings["leads"] == "checked"
        measured = settings["conductivity"] and settings["effusivity"]
        self.properties_u95 = _MEASURED_U95 if measured else _LISTED_U95
        if settings["properties_u95"] is not None:
            self.properties_u95 = settings["properties_u95"]
        self.reference_u95_k: float = settings["reference_u95"]
        self.size_u95 = _SIZE_U95
        if self.size_m and settings["size_u95"] is not None:
            self.size_u95 = settings["size_u95"] / self.size_m
        self.sensor = calibration.sensor if calibration else PUBLISHED
        self.revision = calibration.revision if calibration else 0
        self.doubts = not_believable(calibration.flaw if calibration else None)
        self.freezing_tables = Cache(_KEPT_TABLES)  # `core.Interior` fills it.
        self._conductivity: float | None = settings["conductivity"]
        self._effusivity: float | None = settings["effusivity"]

    def properties(self, temperature_c: float) -> tuple[float, float]:
        """Conductivity and effusivity. One that was given wins; the food's is rounded to 1 %."""
        if self._conductivity and self._effusivity:
            return self._conductivity, self._effusivity
        listed = self.food.properties(temperature_c)
        return (
            self._conductivity or nearest_power(listed.conductivity_w_per_m_k, _LISTED_RATIO),
            self._effusivity or nearest_power(listed.effusivity, _LISTED_RATIO),
        )


def read_pack(
    table: "Mapping[str, object]",
    foods: "Mapping[str, Food] | None" = None,
    calibration: "Calibration | None" = None,
    prefix: str = "",
) -> Pack:
    """The pack that `table` describes, or `InputError`. Its keys are `corecast freezer`'s flags.

    Without a calibration the sensor is the published one. `prefix` goes before a key in an error.
    """
    settings = Settings(table, FIELDS, prefix)
    food = _frozen_food(settings, foods)
    if settings["limit"].temperature_c >= food.freezing_c:  # A frozen crust hides any warmth.
        raise InputError(
            f"{settings.label('limit')}: {settings['limit']} is not below the food's freezing "
            f"point of {food.freezing_c:g} °C; check its sign and unit, as in -18C or 0F"
        )
    return Pack(settings, food, calibration)


def _frozen_food(settings: Settings, foods: "Mapping[str, Food] | None") -> Food:
    label = settings.label
    if settings["food"] is None:
        if settings["conductivity"] is None or settings["effusivity"] is None:
            raise InputError(
                f"the food is not described: give {label('food')}, "
                f"or {label('conductivity')} and {label('effusivity')}"
            )
        return find_food(_TYPICAL_FOOD)
    try:
        food = find_food(settings["food"], foods)
        food.properties(food.freezing_c - 1)  # Refuses a food that is known only unfrozen.
    except InputError as error:
        raise InputError(f"{label('food')}: {error}") from None
    return food
