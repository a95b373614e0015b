"""What the paper's methods take from mapping runs: surface points, offsets and a power law."""

from shared_models.errors import InputError
from shared_models.fields import Settings, coefficient
from shared_models.numerics.vectors import count_below
from shared_models.storage.numbers import Numbers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

EXPOSURES_C = (1.0, 120.0)
EXPONENTS = (-3.0, 3.0)

_FIELDS = (
    coefficient("factor", "of Eq. 3, in 1e-8 m²/s", (1e-7, 1e8)),
    coefficient("exponent", "of Eq. 3", EXPONENTS),
    coefficient("coldest_c", "the coldest exposure", EXPOSURES_C),
    coefficient("warmest_c", "the warmest exposure", EXPOSURES_C),
    Numbers("r_mm", "each surface point's distance from the axis"),
    Numbers("z_mm", "its height"),
    Numbers("times_s", "times since exposure"),
    Numbers("offsets_k", "at each time, each point's excess over its standard point"),
)


class PaperTables:
    """`places_mm` holds (r, z) of each mapped surface point, the centre of the top first."""

    def __init__(self, table: "Mapping[str, object]") -> None:
        self._values = values = Settings(table, _FIELDS, "values.paper.")
        self.places_mm: list[tuple[float, float]] = list(zip(values["r_mm"], values["z_mm"]))
        times_s, count = values["times_s"], len(values["r_mm"])
        rising = all(times_s[n - 1] < times_s[n] for n in range(1, len(times_s)))
        whole = len(values["z_mm"]) == count and len(values["offsets_k"]) == count * len(times_s)
        if not (rising and whole and count > 1 and len(times_s) > 1):
            raise InputError("values.paper: its lists do not match one another; calibrate again")

    def names(self) -> list[str]:
        return [f"r{r_mm:g}_z{z_mm:g}" for r_mm, z_mm in self.places_mm]

    def diffusivity_m2_per_s(self, exposure_c: float) -> float:
        """Eq. 3, factor·T^exponent, held at the ends of the mapped range."""
        values = self._values
        within_c = min(max(exposure_c, values["coldest_c"]), values["warmest_c"])
        diffusivity: float = 1e-8 * values["factor"] * within_c ** values["exponent"]
        return diffusivity

    def offsets_k(self, exposed_s: float) -> list[float]:
        """The curves of the paper's Fig. 5 at that time. Their last values hold from then on."""
        times_s, table = self._values["times_s"], self._values["offsets_k"]
        count = len(self.places_mm)
        later = min(max(count_below(times_s, exposed_s), 1), len(times_s) - 1)
        share = min((exposed_s - times_s[later - 1]) / (times_s[later] - times_s[later - 1]), 1.0)
        row = range(later * count, (later + 1) * count)
        return [table[n - count] + (table[n] - table[n - count]) * share for n in row]
