"""A conveyor line's fitted coefficients, and the conditions under which they hold."""

from shared_models.coefficients import CoefficientSet
from shared_models.cooling.settings import AMBIENTS_C, H_VALUES, INITIALS_C, OVENS_C, SIZES_M
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Choice, Field, Settings, coefficient
from shared_models.foods import Properties
from shared_models.numerics.covariance import Covariance
from shared_models.numerics.shapes import SHAPE_NAMES
from shared_models.taught import is_taught

METHOD = "cooling"

WET_FRACTIONS = (0.0, 1.5)
OFFSETS_K = (-10.0, 10.0)
DRYINGS_PER_S = (0.0, 0.05)
FELT_SHARES = (0.15, 1.0)
_CONDUCTIVITIES = (0.01, 5.0)
_HEAT_CAPACITIES = (1e4, 2e7)
_SHARES = (0.0, 1.0)


def _fields() -> tuple[Field, ...]:
    """Made only while a set is read, to spare a small heap."""
    return (
        coefficient("h_w_per_m2_k", "convection", H_VALUES),
        coefficient("wet", "wet share of the surface", WET_FRACTIONS),
        coefficient("conductivity_w_per_m_k", "conductivity", _CONDUCTIVITIES),
        coefficient("heat_capacity_j_per_m3_k", "density times specific heat", _HEAT_CAPACITIES),
        coefficient("surface_offset_k", "how much too warm the surface sensor reads", OFFSETS_K),
        Covariance(
            "covariance", "of ln h, wet, ln conductivity, ln heat capacity and the offset", 5
        ),
        coefficient("item_h_u95", "how h varies between items, as a share", _SHARES),
        coefficient("item_wet_u95", "how the wet share varies between items", (0.0, 3.0)),
        coefficient("item_size_u95", "how size varies between items, as a share", _SHARES),
        coefficient(
            "probe_u95_k", "the probe's own error, and any misfit against it", (0.0, 100.0)
        ),
        Choice("shape", "the items' shape", SHAPE_NAMES, REQUIRED),
        coefficient("size_m", "their size", SIZES_M),
        coefficient("ambient_c", "the air's temperature", AMBIENTS_C),
        coefficient("humidity", "the air's relative humidity", _SHARES),
        coefficient("emissivity", "the surface's emissivity; 0 if h includes radiation", _SHARES),
        coefficient("oven_c", "the oven's temperature", OVENS_C, None),
        coefficient("initial_c", "the items' temperature before the oven", INITIALS_C),
        coefficient("listed_conductivity_w_per_m_k", "the food's, before the fit", _CONDUCTIVITIES),
        coefficient(
            "listed_heat_capacity_j_per_m3_k", "the food's, before the fit", _HEAT_CAPACITIES
        ),
        coefficient("warmest_core_c", "the warmest probed core", (-30.0, 150.0)),
        # Left out where the runs do not call for them, so that an older device takes the set.
        coefficient("vapour_flow", "its share of open water's", _SHARES, 0.0),
        coefficient("drying_per_s", "of the wet share", DRYINGS_PER_S, 0.0),
        coefficient("oven_felt", "share of its rise that items feel", FELT_SHARES, 1.0),
    )


class Calibration:
    """A checked coefficient set for the cooling method. `values` is read by key."""

    def __init__(self, coefficients: CoefficientSet) -> None:
        if is_taught(coefficients):
            raise InputError("it is a taught set, which judges frames; use it with corecast belt")
        self.revision = coefficients.revision
        self.values = Settings(coefficients.values, _fields(), "values.")

    @classmethod
    def parse(cls, text: str) -> "Calibration":
        """From the text of a file that `corecast calibrate cooling` wrote."""
        return cls(CoefficientSet.parse(text, METHOD))

    def conditions(self) -> dict[str, object]:
        """The settings of the probed runs, which stand in for any that the user leaves out."""
        values = self.values
        return {
            "shape": values["shape"],
            "size": values["size_m"],
            "ambient": values["ambient_c"],
            "humidity": values["humidity"],
            "oven": values["oven_c"],
            "initial": values["initial_c"],
        }

    def properties(self) -> Properties:
        # Conduction depends on density and specific heat only through their product.
        values = self.values
        return Properties(
            values["conductivity_w_per_m_k"], 1000.0, values["heat_capacity_j_per_m3_k"] / 1000.0
        )
