"""One stored food with its sensors: settings and calibration, checked and merged."""

from shared_models.errors import InputError
from shared_models.fields import Settings
from shared_models.foods import Properties, find_food
from shared_models.foods.settings import resolve_properties
from shared_models.storage.calibration import Calibration
from shared_models.storage.geometry import Geometry, Transfer
from shared_models.storage.settings import FIELDS, SENSORS
from shared_models.storage.surroundings import Surroundings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from shared_models.foods import Food
    from shared_models.storage.paper import PaperModel

_PROPERTIES_AT_C = 15.0
_USUAL_FREEZING_C = -1.0
_PROPERTY_NAMES = ("food", "conductivity", "density", "specific_heat")
# For a food that is not described: moist foods lie within about 25 % of this diffusivity.
_MOIST_FOOD = Properties(0.45, 1050.0, 3400.0)
# The uncalibrated model's 95 % error, as a share of the unrest (docs/methods/storage.md).
_MODEL_U95 = {"top+bottom": 0.22, "top+tray": 0.6, "top": 0.3, "air": 0.45}


class Item:
    """What the estimators of one food share. `channels` names the readings of a sample, in order.

    `doubts` hold for every reading, as when the calibration was made for something else.
    """

    def __init__(
        self,
        settings: Settings,
        foods: "Mapping[str, Food] | None",
        calibration: Calibration | None,
    ) -> None:
        self.settings = settings
        self.geometry = _read_geometry(settings)
        self.method: str = settings["method"]
        self.sensors: str = settings["sensors"] or SENSORS[0]
        self.channels = self.sensors.split("+")
        self.revision = calibration.revision if calibration else 0
        food = _read_food(settings, foods)
        self.food = food.name if food else None
        self.freezing_c = food.freezing_c if food else _USUAL_FREEZING_C
        self.transfer = calibration.transfer if calibration else _read_transfer(settings, foods)
        self.doubts = calibration.doubts_of_item(self.geometry, self.food) if calibration else []
        self.unsuited = self.doubts  # Those that its calibration causes.
        self.model_u95 = _MODEL_U95[self.sensors]
        # Only where the bottom is known to follow changes first can a swap be told.
        self.bottom_leads: bool = (
            calibration.values["bottom_leads"]
            if calibration
            else settings["tray_h"] > 2 * settings["h"]
        ) and self.geometry.on_tray
        if self.sensors == "top+tray" and not self.geometry.on_tray:
            raise InputError(
                f"{settings.label('sensors')}: a sphere hardly touches its tray; use top"
            )
        self.model: Surroundings | PaperModel
        if self.method == "default":
            self.model = Surroundings(self.geometry, self.transfer, self.sensors)
            if calibration and calibration.values["sensors"] == self.sensors and not self.doubts:
                self.model_u95 = calibration.values["model_u95"]
        else:
            self._use_paper(calibration)

    def on_food_c(self, sample_c: "Sequence[float]") -> list[float]:
        """Those of a sample's readings that are the food's own temperature."""
        return [c for name, c in zip(self.channels, sample_c) if name not in ("air", "tray")]

    def _use_paper(self, calibration: Calibration | None) -> None:
        # Imported on demand, to leave a microcontroller its memory.
        from shared_models.storage.paper import PaperModel

        tables = calibration.paper_tables() if calibration else None
        every_point = self.method == "paper-1"
        mapped_with = calibration.values["sensors"] if calibration else ""
        if every_point:
            self.sensors = mapped_with
        if not tables or self.doubts or self.sensors != mapped_with:
            raise InputError(
                f"{self.settings.label('method')}: the paper's methods need a calibration of this "
                "very cylinder, with the same two sensors; see 'corecast calibrate storage'"
            )
        self.model = PaperModel(self.geometry, tables, every_point, self.settings["ambient"])
        if every_point:
            self.channels = tables.names()
        self.doubts = ["The paper's methods are for comparison; use the default for a verdict."]


def read_item(
    table: "Mapping[str, object]",
    foods: "Mapping[str, Food] | None" = None,
    calibration: Calibration | None = None,
    prefix: str = "",
) -> Item:
    """The item that `table` describes with `FIELDS`. A calibration supplies what it leaves out.

    >>> read_item({"shape": "cylinder", "size": "50mm", "height": "40mm"}).channels
    ['top', 'bottom']
    """
    merged = calibration.conditions(table.get("shape")) if calibration else {}
    merged.update(table)
    return Item(Settings(merged, FIELDS, prefix), foods, calibration)


def _read_geometry(settings: Settings) -> Geometry:
    shape, label = settings["shape"], settings.label
    has_height = shape in ("cylinder", "box")
    if has_height and settings["height"] is None:
        raise InputError(f"{label('height')} is missing: the {shape}'s height above its tray")
    for name, applies in (("height", has_height), ("length", shape == "box")):
        if settings[name] is not None and not applies:
            raise InputError(f"{label(name)} does not apply to a {shape}; leave it out")
    return Geometry(shape, settings["size"], settings["height"], settings["length"])


def _read_food(settings: Settings, foods: "Mapping[str, Food] | None") -> "Food | None":
    try:
        return None if settings["food"] is None else find_food(settings["food"], foods)
    except InputError as error:
        raise InputError(f"{settings.label('food')}: {error}") from None


def _read_transfer(settings: Settings, foods: "Mapping[str, Food] | None") -> Transfer:
    properties = _MOIST_FOOD
    if any(settings[name] is not None for name in _PROPERTY_NAMES):
        properties = resolve_properties(settings, _PROPERTIES_AT_C, foods)
    conductivity = properties.conductivity_w_per_m_k
    return Transfer(
        properties.diffusivity_m2_per_s,
        settings["h"] / conductivity,
        settings["tray_h"] / conductivity,
    )
