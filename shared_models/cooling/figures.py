"""What there is to say of an item, as numbers that change smoothly from one item to the next."""

from shared_models.cooling.budget import Budget
from shared_models.cooling.carry_over import CarryOver
from shared_models.cooling.model import ItemModel
from shared_models.cooling.tolerance import SIZE_U95
from shared_models.foods import log_reduction
from shared_models.numerics.vectors import floats

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# Kills are compared with the peak moved to here, where the whole of a history counts.
_LETHAL_C = 100.0
# Figures agree if cores are within this share of the half-width, and the rest within these.
_CORES, _HALF_WIDTHS, _KILLS = 0.03, 0.05, 0.1


class Figures:
    """`values` are these in a row, so that they can be interpolated together."""

    def __init__(self, values: "Sequence[float]") -> None:
        self.values = values
        (
            self.core_c,  # On leaving the oven.
            self.surface_c,
            self.peak_c,
            self.last_c,  # The core when it has peaked and the window has ended.
            self.held_c,  # The core when the limit's holding time has passed.
            self.ramp_s,  # A steady climb to the peak that takes this long kills as much.
            self.line_k,  # The half-width from the line's settings and calibration.
            self.per_size_k,  # What an error in the size adds to that, for each share of it.
        ) = values

    def log_reduction(self, organism: str, margin_k: float) -> float:
        """The kill of a core that is colder by `margin_k` throughout.

        The ramp spends more of its time far below the peak than the core does. So it earns less
        than the core if some of that time is too cold to count.
        """
        ramp_c = min(self.core_c, self.last_c) - margin_k, self.peak_c - margin_k
        return log_reduction(organism, (0.0, self.ramp_s), ramp_c)

    def agree(self, other: "Figures") -> bool:
        """The surface is left out: a fit matches it to the readings, whatever the table says."""
        core_k, _, *later_k, ramp_s, line_k, per_size_k = (
            abs(a - b) for a, b in zip(self.values, other.values)
        )
        return (
            max(core_k, *later_k) <= _CORES * self.line_k
            and max(line_k, per_size_k * SIZE_U95) <= _HALF_WIDTHS * self.line_k
            and ramp_s <= _KILLS * self.ramp_s
        )


def examine(model: ItemModel) -> tuple[Figures, Budget]:
    budget, line, watched_s = Budget(model), model.line, model.window.last_s
    hold_s = line.limit.hold_s if line.limit else 0.0
    carry_over = CarryOver(model, max(hold_s, watched_s))
    ages_s, core_c = carry_over.through(watched_s)
    values = (
        model.profile.core_c,
        model.profile.surface_c,
        max(core_c),
        core_c[-1],
        carry_over.at(hold_s),
        _ramp_s(line.organism, ages_s, core_c),
        budget.line_k,
        budget.per_size_k,
    )
    return Figures(floats(values)), budget


def _ramp_s(organism: str, ages_s: list[float], core_c: list[float]) -> float:
    shift_k = _LETHAL_C - max(core_c)
    hot_c = [at_c + shift_k for at_c in core_c]
    each_second = log_reduction(organism, (0.0, 1.0), (min(hot_c[0], hot_c[-1]), _LETHAL_C))
    return log_reduction(organism, ages_s, hot_c) / each_second
