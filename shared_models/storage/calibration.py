"""A stored food's fitted coefficients, and the conditions under which they hold."""

from shared_models.coefficients import CoefficientSet
from shared_models.fields import REQUIRED, Choice, Section, Settings, Switch, Text, coefficient
from shared_models.storage.geometry import SHAPE_NAMES, Geometry, Transfer
from shared_models.storage.settings import SENSORS, SIZES_M
from shared_models.verdict import made_for, not_believable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from shared_models.storage.paper_tables import PaperTables

METHOD = "storage"

DIFFUSIVITIES = (1e-8, 2e-6)
BIOTS_PER_M = (0.1, 1e5)
# Dry starch has 0.07 mm²/s, water 0.14 and bread up to 0.4; a thin liquid stirs itself a little.
_FOOD_DIFFUSIVITIES = (3e-8, 8e-7)
_SIZE_RANGE = 0.2  # How far a size may stray from the mapped one before a pass is ruled out.

_FIELDS = (
    coefficient("diffusivity_m2_per_s", "k/ρc", DIFFUSIVITIES),
    coefficient("air_biot_per_m", "h/k toward the air", BIOTS_PER_M),
    coefficient("tray_biot_per_m", "h/k toward the tray", BIOTS_PER_M),
    coefficient("model_u95", "the error, as a share of the unrest", (0.01, 5)),
    Choice("sensors", "the sensors that it was fitted for", SENSORS, REQUIRED),
    Switch("bottom_leads", "whether the bottom followed changes before the top", REQUIRED),
    Choice("shape", "the food's shape", SHAPE_NAMES, REQUIRED),
    coefficient("size_m", "its size", SIZES_M),
    coefficient("height_m", "its height", SIZES_M, None),
    coefficient("length_m", "its length", SIZES_M, None),
    Text("food", "its name"),
    Section("paper", "the tables of the paper's methods"),
)


class Calibration:
    """A checked coefficient set for the storage method. `values` is read by key.

    `flaw` says why no real food has these values, if so.
    """

    def __init__(self, coefficients: CoefficientSet) -> None:
        self.revision = coefficients.revision
        self.values = values = Settings(coefficients.values, _FIELDS, "values.")
        self.transfer = Transfer(
            values["diffusivity_m2_per_s"], values["air_biot_per_m"], values["tray_biot_per_m"]
        )
        self.flaw = absurd_diffusivity(values["diffusivity_m2_per_s"])

    @classmethod
    def parse(cls, text: str) -> "Calibration":
        """From the text of a file that `corecast calibrate storage` wrote."""
        return cls(CoefficientSet.parse(text, METHOD))

    def conditions(self, shape: object = None) -> dict[str, object]:
        """The settings of the mapping runs, which stand in for any that the user leaves out."""
        values = self.values
        conditions = {"shape": values["shape"], "sensors": values["sensors"]}
        if shape is None or str(shape).strip().lower() == values["shape"]:
            for name in ("size", "height", "length"):
                conditions[name] = values[name + "_m"]
        return conditions

    def paper_tables(self) -> "PaperTables | None":
        if self.values["paper"] is None:
            return None
        # Imported on demand, to leave a microcontroller its memory.
        from shared_models.storage.paper_tables import PaperTables

        return PaperTables(self.values["paper"])

    def doubts_of_item(self, geometry: Geometry, food: str | None) -> list[str]:
        """Where a food is unlike the mapped one."""
        values = self.values
        mapped = Geometry(values["shape"], values["size_m"], values["height_m"], values["length_m"])
        changes = []
        if geometry.shape != mapped.shape or any(
            abs(getattr(geometry, name) / getattr(mapped, name) - 1) > _SIZE_RANGE
            for name in ("size_m", "height_m", "length_m")
        ):
            changes.append(f"a {mapped}, not a {geometry}")
        if food and values["food"] and food != values["food"]:
            changes.append(f"{values['food']}, not {food}")
        return not_believable(self.flaw) + made_for(changes)


def absurd_diffusivity(m2_per_s: float) -> str | None:
    if _FOOD_DIFFUSIVITIES[0] <= m2_per_s <= _FOOD_DIFFUSIVITIES[1]:
        return None
    return (
        f"no food has a diffusivity of {m2_per_s * 1e6:.3f} mm²/s, where most have about 0.13; "
        "check the runs' unit of time, the size, and that the points are named in mm"
    )
