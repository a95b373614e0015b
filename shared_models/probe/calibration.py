"""A point probe's coefficients: its simulated response, and how the real probe differs from it."""

from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.fields import Settings, coefficient
from shared_models.numerics.covariance import Covariance, diagonal
from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

METHOD = "probe"

# How a real probe departs from its design: ln of a ratio, but for the sensor's coordinate in the
# table. With each goes the standard deviation that is assumed until the probe is calibrated.
DEPARTURES = (
    ("ln_gain", 0.01),
    ("ln_conductivity", 0.05),
    ("ln_heat_capacity", 0.04),
    ("ln_size", 0.01),
    ("sensor_shift", 0.3),
)
_MOST_DEVIATIONS = 10
# How far the model may be off, as a share of the rise: the table's own error, and more for a probe
# whose reference records that does not explain.
MODEL_ERRORS = (4e-5, 1.5e-4, 5e-4)
# The means for glycerol and agar. The paper's 2.2150 mm for agar is read as 2.1150 mm.
_PUBLISHED_RADII_M = {"slope_radius_m": 2.1974e-3, "r2_radius_m": 2.1706e-3}
_PUBLISHED_CLEARANCE_M = 0.016


class Calibration:
    """A checked coefficient set for the probe method. `values` is read by key."""

    def __init__(self, coefficients: CoefficientSet) -> None:
        from shared_models.probe.point_table import TableField  # Other kinds do without it.

        fields = [
            coefficient(name, "a departure", (-most, most))
            for name, most in [(name, _MOST_DEVIATIONS * sigma) for name, sigma in DEPARTURES]
        ] + [
            Covariance("spread", "the square root of the departures' covariance", len(DEPARTURES)),
            TableField("table", "the design's simulated response"),
            coefficient("model_error", "a share of the rise", (0.0, 0.01)),
            coefficient("clearance_m", "from heater to wall", (1e-4, 1.0)),
            coefficient("slope_radius_m", "the paper's effective radius", (1e-5, 1.0), None),
            coefficient("r2_radius_m", "the same, by maximum r²", (1e-5, 1.0), None),
        ]
        self.revision = coefficients.revision
        self.values = Settings(coefficients.values, fields, "values.")
        for row, (name, sigma) in zip(self.values["spread"], DEPARTURES):
            if dot(row, row) > (3 * sigma) ** 2:
                raise InputError(f"values.spread: that of {name} is too wide; calibrate again")

    @classmethod
    def parse(cls, text: str) -> "Calibration":
        """From the text of a file that `corecast calibrate probe` wrote."""
        return cls(CoefficientSet.parse(text, METHOD))

    @classmethod
    def published(cls) -> "Calibration":
        """The published design, not calibrated."""
        from shared_models.probe.point_published import TABLE

        values = uncalibrated(TABLE, _PUBLISHED_CLEARANCE_M)
        values.update(_PUBLISHED_RADII_M)
        return cls(CoefficientSet(METHOD, 0, values))

    def departures(self, deviations: "Sequence[float]") -> list[float]:
        """The probe's `DEPARTURES`, moved from their best values by independent deviations."""
        rows = zip(DEPARTURES, self.values["spread"])
        return [self.values[name] + dot(row, deviations) for (name, _), row in rows]


def uncalibrated(table: str, clearance_m: float) -> dict[str, object]:
    """The values of a set for a probe that is known only by its design."""
    values: dict[str, object] = {name: 0.0 for name, _ in DEPARTURES}
    values["spread"] = diagonal([sigma**0.5 for _, sigma in DEPARTURES])
    values["table"] = table
    values["model_error"] = MODEL_ERRORS[0]
    values["clearance_m"] = clearance_m
    return values
