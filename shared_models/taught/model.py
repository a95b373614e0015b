"""What teaching leaves on the device: a linear estimate, and how the taught pieces looked."""

import math

from shared_models.coefficients import CoefficientSet
from shared_models.commands import PROBE_DELAYS_S
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Field, Integer, Quantity, Section, Settings, coefficient
from shared_models.numerics.covariance import Covariance, deviation
from shared_models.numerics.vectors import dot
from shared_models.taught import KEY
from shared_models.taught.features import AREA, LEVEL, NAMES, SLENDERNESS, Window
from shared_models.units import NUMBER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

HOLDS_S = (5.0, 10.0, 17.0, 30.0, 60.0, 120.0, 180.0, 300.0)
PLACES = 65  # Across the picture, edges included.

# A bare belt that reads warmer than it did may mean a camera that has drifted.
_USUAL_DRIFT_K = 1.0  # Up to here it counts as one more chance error, and beyond as a bias.
MOST_DRIFT_K = 5.0


class _Numbers(Quantity):
    def __init__(self, name: str, about: str, count: int, bounds: tuple[float, float]) -> None:
        super().__init__(name, about, NUMBER, bounds, REQUIRED)
        self._count = count

    def read(self, value: object) -> list[float]:  # type: ignore[override]
        if not isinstance(value, list) or len(value) != self._count:
            raise InputError(f"it is not a list of {self._count} numbers")
        return [Quantity.read(self, number) for number in value]


_FIELDS: tuple[Field, ...] = (
    coefficient("probe_delay_s", "from the oven until a piece was probed", PROBE_DELAYS_S),
    coefficient("first_age_s", "when a surface is first read", (0.0, 600.0)),
    coefficient("last_age_s", "when it is last read", (1.0, 600.0)),
    coefficient("pixel_m", "the view's pixel", (0.0002, 0.1)),
    coefficient("belt_speed_m_per_s", "the view's belt speed", (0.0005, 1.0)),
    coefficient("width_m", "the picture's width across the belt", (0.001, 100.0)),
    Integer("readings", "how many were fitted", (3, 100_000), REQUIRED),
    _Numbers("centre", "the probed pieces' mean features", len(NAMES), (-100.0, 300.0)),
    coefficient("reached_c", "the estimate for such a piece", (20.0, 110.0)),
    _Numbers("slopes", "of the estimate against each feature", len(NAMES), (-1e3, 1e3)),
    Covariance("leverage", "the slopes' covariance, in units of the scatter", len(NAMES)),
    coefficient("scatter_u95_k", "of readings that were left out of the fit", (0.1, 50.0)),
    coefficient("probe_u95_k", "the probe's accuracy", (0.0, 5.0)),
    _Numbers("across_k", "what the camera adds to an estimate, by place", PLACES, (-20.0, 20.0)),
    _Numbers("across_u95_k", "what is unknown of that", PLACES, (0.0, 20.0)),
    _Numbers("hold_drops_k", "how much colder it was, each hold earlier", len(HOLDS_S), (0, 500)),
    _Numbers("usual", "all pieces' mean features", len(NAMES), (-100.0, 300.0)),
    _Numbers("spreads", "their standard deviations", len(NAMES), (1e-4, 100.0)),
    Covariance("precision", "the inverse of their covariance", len(NAMES)),
    coefficient("belt_c", "what the bare belt read", (-60.0, 150.0)),
    coefficient("most_misfit_k", "how far a clear view strays from a smooth cooling", (0.1, 50.0)),
)


class Model:
    """A checked taught set. `values` is read by key, and features are in the order of `NAMES`."""

    def __init__(self, coefficients: CoefficientSet) -> None:
        only = [Section(KEY, "what corecast calibrate belt learned", REQUIRED)]
        table = Settings(coefficients.values, only, "values.")[KEY]
        self.revision = coefficients.revision
        self.values = values = Settings(table, _FIELDS, f"values.{KEY}.")
        if not values["first_age_s"] < values["last_age_s"] <= values["probe_delay_s"]:
            raise InputError(f"values.{KEY}: its ages do not rise to the probe's delay")
        self.window = Window(values["first_age_s"], values["last_age_s"])
        self.probe_delay_s: float = values["probe_delay_s"]
        self.area_m2 = math.exp(values["usual"][NAMES.index(AREA)])
        self.slenderness = math.exp(values["usual"][NAMES.index(SLENDERNESS)])

    def estimate(
        self, features: "Sequence[float]", across_m: float, belt_c: float
    ) -> tuple[float, float]:
        """The cold spot at the probe's delay, and its 95 % half-width."""
        values = self.values
        offsets = [own - mean for own, mean in zip(features, values["centre"])]
        place = min(max(round(across_m / values["width_m"] * (PLACES - 1)), 0), PLACES - 1)
        reached_c = values["reached_c"] + dot(values["slopes"], offsets) - values["across_k"][place]
        spread = 1 + 1 / values["readings"] + deviation(values["leverage"], offsets) ** 2
        drift_k = max(belt_c - values["belt_c"], 0.0)
        gain = abs(values["slopes"][NAMES.index(LEVEL)])
        chance_k = gain * min(drift_k, _USUAL_DRIFT_K)
        others_k = values["probe_u95_k"], values["across_u95_k"][place], chance_k
        variance = values["scatter_u95_k"] ** 2 * spread + dot(others_k, others_k)
        return reached_c, math.sqrt(variance) + (gain * drift_k - chance_k)

    def hold_drop_k(self, hold_s: float) -> float | None:
        """How much colder the cold spot may have been in the `hold_s` before the probe's delay.

        None if that reaches back into the oven, of which nothing is known, or is too long.
        """
        if not hold_s:
            return 0.0
        drops_k = [k for each_s, k in zip(HOLDS_S, self.values["hold_drops_k"]) if each_s >= hold_s]
        return drops_k[0] if drops_k and hold_s <= self.probe_delay_s else None

    def check_values(self) -> dict[str, float]:
        """For a made-up piece, one standard deviation from the usual one in every feature."""
        values = self.values
        features = [mean + spread for mean, spread in zip(values["usual"], values["spreads"])]
        reached_c, u95_k = self.estimate(features, values["width_m"] / 2, values["belt_c"] + 1)
        distance = deviation(values["precision"], values["spreads"])
        return {"reached_c": reached_c, "upper_reached_c": reached_c + u95_k, "distance": distance}
