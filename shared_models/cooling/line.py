"""A conveyor line: everything that is the same for all of its items."""

from shared_models.cooling.oven import Oven
from shared_models.cooling.settings import BELT_FIELDS, SIZE, WIDTH
from shared_models.cooling.surface import SurfaceLoss
from shared_models.errors import InputError
from shared_models.fields import Settings
from shared_models.foods import Food, Properties
from shared_models.foods.settings import PROPERTY_FIELDS, resolve_properties
from shared_models.numerics.covariance import diagonal
from shared_models.numerics.shapes import SHAPES
from shared_models.verdict import COVERAGE_95, Limit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from shared_models.cooling.calibration import Calibration

USUAL_EMISSIVITY = 0.95
_STILL_AIR_H_W_PER_M2_K = 10.0
# A food's properties are taken at a typical temperature just after cooking.
_COOKED_C = 70.0
_GUESSED_H = "The surface's loss is only a guess; give h, or calibrate the line."
# Measured conductivities of meat scatter by 7 % about a composition model. The other figures
# here are engineering judgement, unverified until a plant calibrates its line.
CONDUCTIVITY_U95 = 0.14
HEAT_CAPACITY_U95 = 0.06
SIZE_U95 = 0.04
SENSOR_U95_K = 1.0
_H_U95, _GUESSED_H_U95 = 0.1, 0.6
_WET_U95 = 0.5
_CALIBRATED_SENSOR_U95_K = 0.2
# Of the rise from core to surface: ovens outside the family, and the parabola's known bias.
_PROFILE_U95, _CALIBRATED_PROFILE_U95, _PARABOLA_U95 = 0.08, 0.02, 0.25


class Line:
    """Made by `read_line`. `doubts` are the reasons, if any, why none of its items can pass.

    Items are judged at `size_m`, which is the larger end if the size is a range.
    """

    def __init__(
        self,
        settings: Settings,
        listed: Properties | None,
        calibration: "Calibration | None",
        least_size_m: float | None = None,
        widths_m: tuple[float, float] | None = None,
    ) -> None:
        self.shape: str = settings["shape"]
        self.geometry = SHAPES[self.shape]
        self.size_m: float = settings["size"]
        self.least_size_m = least_size_m or self.size_m
        self.is_size_bounded = self.least_size_m < self.size_m or settings["size_u95"] is not None
        self.widths_m = widths_m
        self.ambient_c: float = settings["ambient"]
        self.emissivity: float | None = settings["emissivity"]
        self.oven_c: float | None = settings["oven"]
        self.oven = Oven(self.geometry, self.oven_c, settings["initial"])
        self.limit: Limit | None = settings["limit"]
        if self.limit and self.limit.name:  # Imported on demand, to spare a small heap.
            from shared_models.foods.scope import limit_for

            self.limit = limit_for(self.limit, settings["food"])
        self.organism: str = settings["organism"]
        self.method: str = settings["method"]
        self.tolerance = Tolerance(settings, calibration)
        self.size_u95_m: float = self.tolerance.size * self.size_m
        self.calibration = calibration
        self.listed = listed  # The food as described, which a calibration overrides.
        if calibration is None:
            assert listed is not None
            self._take_settings(settings, listed)
        else:
            self._take_calibration(calibration, settings["humidity"])

    def fourier_per_s(self, size_m: float) -> float:
        """α/R²: how fast the Fourier number of an item of that size grows."""
        return self.properties.diffusivity_m2_per_s / (size_m / 2) ** 2

    def _take_settings(self, settings: Settings, listed: Properties) -> None:
        h, emissivity = settings["h"], self.emissivity or 0.0
        self.doubts: list[str] = []
        if h is None:
            h, emissivity = _STILL_AIR_H_W_PER_M2_K, emissivity or USUAL_EMISSIVITY
            self.doubts.append(_GUESSED_H)
        self.loss = SurfaceLoss(
            h, emissivity, settings["wet"], self.ambient_c, settings["humidity"]
        )
        self.properties = listed
        self.surface_offset_k = 0.0
        self.revision = 0

    def _take_calibration(self, calibration: "Calibration", humidity: float) -> None:
        values = calibration.values
        self.doubts = []
        self.emissivity = self.emissivity or values["emissivity"] or None
        self.loss = SurfaceLoss(
            values["h_w_per_m2_k"],
            values["emissivity"],
            values["wet"],
            self.ambient_c,
            humidity,
            values["vapour_flow"],
            values["drying_per_s"],
        )
        self.oven = self.oven.felt(values["oven_felt"])
        self.properties = calibration.properties()
        self.surface_offset_k = values["surface_offset_k"]
        self.revision = calibration.revision


class Tolerance:
    """How well a line is known: the 95 % half-widths that go into every interval.

    `covariance` is that of ln h, wet, ln k, ln ρc and the sensor's offset.
    `h`, `size` and `profile` are shares; `wet` is a share of the surface.
    """

    def __init__(self, settings: Settings, calibration: "Calibration | None") -> None:
        self.ambient_k: float = settings["ambient_u95"]
        self.lag_s: float = settings["lag_u95"]
        self.drift_k: float = settings["drift_u95"]
        if calibration is None:
            self._from_settings(settings)
        else:
            self._from_calibration(calibration.values)
        if settings["oven"] is None:
            self.profile = _PARABOLA_U95
        if settings["h_u95"] is not None:
            self.h = settings["h_u95"]
        if settings["size_u95"] is not None:
            self.size = settings["size_u95"] / settings["size"]
        if settings["sensor_u95"] is not None:
            self.sensor_k = settings["sensor_u95"]

    def _from_settings(self, settings: Settings) -> None:
        half_widths = (0.0, 0.0, CONDUCTIVITY_U95, HEAT_CAPACITY_U95, 0.0)
        self.covariance = diagonal([half_width / COVERAGE_95 for half_width in half_widths])
        self.covariance_name = "the food's properties"
        self.h = _GUESSED_H_U95 if settings["h"] is None else _H_U95
        self.wet = _WET_U95 * settings["wet"]
        self.size = SIZE_U95
        self.sensor_k = SENSOR_U95_K
        self.profile = _PROFILE_U95
        self.probe_k = 0.0

    def _from_calibration(self, values: Settings) -> None:
        self.covariance = values["covariance"]
        self.covariance_name = "the calibration, which more probed runs would sharpen"
        self.h = values["item_h_u95"]
        self.wet = values["item_wet_u95"]
        self.size = values["item_size_u95"]
        self.sensor_k = _CALIBRATED_SENSOR_U95_K
        self.profile = _CALIBRATED_PROFILE_U95
        self.probe_k = values["probe_u95_k"]


def read_line(
    table: "Mapping[str, object]",
    foods: "Mapping[str, Food] | None" = None,
    calibration: "Calibration | None" = None,
    prefix: str = "",
) -> Line:
    """The line that `table` describes, or `InputError`. Its keys are `corecast cooling`'s flags.

    A calibration's fitted values replace h, wetness and the food's properties, and its
    conditions stand in for settings that are left out. `prefix` goes before a key in an error.
    """
    given = calibration.conditions() if calibration else {}
    given.update(table)
    settings = Settings(given, BELT_FIELDS, prefix)
    if settings["width"] and settings["shape"] != "slab":
        raise InputError(f"{settings.label('width')} is for a slab; leave it out")
    widths_m = WIDTH.ends(given["width"]) if settings["width"] else None
    described = any(settings[field.name] is not None for field in PROPERTY_FIELDS)
    listed = None
    if described or not calibration:
        listed = resolve_properties(settings, _COOKED_C, foods)
    return Line(settings, listed, calibration, SIZE.ends(given["size"])[0], widths_m)
