"""A modelled item, from which the surface and the figures of similar items are interpolated."""

import math

from shared_models.cooling.curve import Window
from shared_models.cooling.line import SIZE_U95, Line
from shared_models.cooling.model import CarryOver, ItemModel
from shared_models.cooling.oven import Profile
from shared_models.cooling.uncertainty import Budget
from shared_models.foods import log_reduction
from shared_models.numerics.regression import gains
from shared_models.numerics.vectors import frozen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# The model is as good as linear over a step in ln(size), in a profile's level, or in its rate.
SIZE_STEP, LEVEL_STEP_K = 0.05, 3.0
# A reference serves items this many steps away: over half, or a fit could swing between two.
REACH = 0.7
# Changes are taken over this share of a step.
_NUDGE = 0.2
_NUDGES = ((_NUDGE, 0, 0), (0, _NUDGE, 0), (0, 0, _NUDGE))
# Log reductions are compared with the peak shifted to here, so that all of a history counts.
_LETHAL_C = 100.0
# Figures agree if cores are within this share of the half-width, and the rest within these.
_CORES, _HALF_WIDTHS, _KILLS = 0.03, 0.05, 0.1


def rate_step_k(line: Line) -> float:
    """The grid's step in rate, which lifts the surface about as much as a step in the level."""
    return 2 * line.geometry.dimensions * LEVEL_STEP_K


class Figures:
    """The numbers that are reported of an item. Each changes smoothly from one item to the next.

    `values` has them in a row, so that they can be interpolated together.
    """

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
    return Figures(frozen(values)), budget


def _ramp_s(organism: str, ages_s: list[float], core_c: list[float]) -> float:
    shift_k = _LETHAL_C - max(core_c)
    hot_c = [at_c + shift_k for at_c in core_c]
    each_second = log_reduction(organism, (0.0, 1.0), (min(hot_c[0], hot_c[-1]), _LETHAL_C))
    return log_reduction(organism, ages_s, hot_c) / each_second


class Reference:
    """The model at one size, level and rate, with its change for a step in each.

    An item is some steps away in each: `sizes`, `levels` and `rates`. Near each of the window's
    ages it reads

        offsets_c + slopes·√age + sizes·by_size + levels·by_level + rates·by_rate

    and `to_level` and `to_rate` are the regression that gives `levels` and `rates` back.
    """

    def __init__(
        self, line: Line, window: Window, size_m: float, level_c: float, rate_k: float
    ) -> None:
        self.size_m, self.level_c, self.rate_k = size_m, level_c, rate_k
        self._rate_step_k = rate_step_k(line)
        self._line, self._window = line, window
        self._budget: Budget | None = None
        self._table: list[tuple[float, float, float, float]] = []
        own_c, self.slopes = _surface(self.model(0, 0, 0))
        self.offsets_c = frozen(
            surface_c + line.surface_offset_k - slope * root
            for surface_c, slope, root in zip(own_c, self.slopes, window.root_ages)
        )
        self.by_size, self.by_level, self.by_rate = (
            frozen((a - b) / _NUDGE for a, b in zip(self.model(*steps).surface_c, own_c))
            for steps in _NUDGES
        )
        self.to_level, self.to_rate = map(
            frozen, gains((self.by_level, self.by_rate), window.weights)
        )

    def examine(self, sizes: float, levels: float, rates: float) -> tuple[Figures, Budget]:
        """The figures of the item that is so many steps away, and a budget that is near its own."""
        if self._budget is None:  # It waits until now, since a fit only passes through some.
            self._budget = self._tabulate()
        if not self._table:
            return examine(self.model(sizes, levels, rates))
        return self._interpolated(sizes, levels, rates), self._budget

    def moved(self, levels: float, rates: float) -> tuple[float, float]:
        """The level and the rate that are so many steps away."""
        return self.level_c + levels * LEVEL_STEP_K, self.rate_k + rates * self._rate_step_k

    def profile(self, _sizes: float, levels: float, rates: float) -> Profile:
        """The oven profile of the item that is so many steps away, whatever its size."""
        return self._line.oven.profile(*self.moved(levels, rates))

    def model(self, sizes: float, levels: float, rates: float) -> ItemModel:
        """The whole model of the item that is so many steps away."""
        size_m = self.size_m * math.exp(sizes * SIZE_STEP)
        return ItemModel(self._line, self._window, size_m, *self.moved(levels, rates))

    def _tabulate(self) -> Budget:
        """Fill the table, unless it would be wrong at the ends of the reach.

        That happens where the surface or the core is nearly as hot as the oven.
        """
        own, budget = examine(self.model(0, 0, 0))
        nudged = [examine(self.model(*steps))[0].values for steps in _NUDGES]
        self._table = [
            (value, (a - value) / _NUDGE, (b - value) / _NUDGE, (c - value) / _NUDGE)
            for value, a, b, c in zip(own.values, *nudged)
        ]
        for end in (-REACH, REACH):
            if not examine(self.model(0, end, end))[0].agree(self._interpolated(0, end, end)):
                self._table = []
                break
        return budget

    def _interpolated(self, sizes: float, levels: float, rates: float) -> Figures:
        return Figures([own + sizes * a + levels * b + rates * c for own, a, b, c in self._table])


def _surface(model: ItemModel) -> "tuple[Sequence[float], Sequence[float]]":
    """The model's surface and slopes alone, since a microcontroller has room for one model."""
    return model.surface_c, frozen(model.slopes())
