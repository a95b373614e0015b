"""Whether a curve is that of one steady contact, as far as its errors allow one to tell."""

import math
from array import array

from shared_models.freezer.curve import parabolas
from shared_models.freezer.fit import SLOPE, SignalFit
from shared_models.freezer.uncertainty import Budget
from shared_models.numerics.stehfest import ACCURACY
from shared_models.numerics.vectors import count_below, dot
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

CLEAN, WANDER, SLIP = 0, 1, 2
NO_SHIFT = (0.0, 0.0, 0.0)

# How far the model may miss a bin by itself, as a share of the signal's size: a + b/t². The first
# seconds depend on details of the sensor that no transfer function holds.
_MODEL_SHARE, _EARLY_SHARE_S2 = max(5e-4, ACCURACY), 8e-3
_SETTLED_S = 6.0
# One change of contact is taken for the cause if it leaves only noise, or this share of the misfit.
_SLIP_REST = 0.25
_PART_SLIP_REST = 0.7  # One that leaves this share may be hiding in a wander.
_FIRST_SLIP, _SLIP_PACES_S = 4, (2.0, 12.0)


def misfit_kind(fit: SignalFit, budget: Budget) -> tuple[int, tuple[float, float, float]]:
    """Whether the bins miss by more than noise and settings that are slightly off explain, and how.

    With that comes the `SignalFit.shift` of the most harmful slip that could be part of the misfit.

    The misfit is rᵀ·C⁻¹·r, where C is each bin's own variance plus a term u·uᵀ for each error's
    trace. They are whitened out one by one (Potter's update). Each can only lower the misfit, so
    the rest are not needed once it is low enough.
    """
    freedom = len(fit.residuals_v) - 3
    most = freedom + 4.5 * math.sqrt(2 * freedom)
    deviations_v = _deviations_v(fit)
    left = _standardised(fit.residuals_v, deviations_v, ())
    if dot(left, left) <= most:
        return CLEAN, NO_SHIFT
    taken: list[Sequence[float]] = []
    for trace_v in budget.traces_v():
        trace = _standardised([value / COVERAGE_95 for value in trace_v], deviations_v, taken)
        left = _whitened(left, trace)
        if dot(left, left) <= most:
            return CLEAN, NO_SHIFT
        taken.append(array("d", trace))  # To spare a Pico's heap.
    square, kind, worst = dot(left, left), WANDER, NO_SHIFT
    for change_v in _slips_v(fit):
        slip = _standardised(fit.unexplained(change_v), deviations_v, taken)
        share = dot(left, slip) / dot(slip, slip)
        rest = square - share * dot(left, slip)
        if rest < max(_SLIP_REST * square, min(most, square / 2)):
            kind = SLIP
        shift = fit.shift([share * value for value in change_v])
        if rest < _PART_SLIP_REST * square and abs(shift[SLOPE]) > abs(worst[SLOPE]):
            worst = shift
    return kind, worst


def has_jolt(fit: SignalFit, budget: Budget) -> bool:
    """Whether samples leave the curve, as when the sensor is lifted at the very end."""
    allowed_v = 6 * fit.curve.noise_v + 3 * fit.residual_v + 0.01 * fit.size_v
    strays = _strays(fit, allowed_v)
    if not strays:
        return False
    squares = [0.0] * len(fit.residuals_v)  # The errors allow each bin some more.
    for trace_v in budget.traces_v():
        squares = [square + value * value for square, value in zip(squares, trace_v)]
    return any(miss_v > allowed_v + math.sqrt(squares[at]) for at, miss_v in strays.items())


def _strays(fit: SignalFit, allowed_v: float) -> dict[int, float]:
    """By bin, the worst miss beyond `allowed_v` that two samples in a row share, or the last has.

    One sample alone is a logger's glitch: the sensor is too slow to leave the curve and return.
    """
    curve, miss_v = fit.curve, 0.0
    strays: dict[int, float] = {}
    model_v = [level - residual for level, residual in zip(curve.levels_v, fit.residuals_v)]
    slopes, bends = parabolas(curve.times_s, model_v)
    for at in range(count_below(curve.times_s, _SETTLED_S), len(model_v)):
        (first, end), middle_s = curve.spans[at], curve.times_s[at]
        level_v, slope, bend = model_v[at], slopes[at], bends[at]
        times_s, samples_v = curve.sample_times_s[first:end], curve.samples_v[first:end]
        half_s = max(times_s[-1] - middle_s, middle_s - times_s[0])
        room_v = allowed_v - half_s * (abs(slope) + half_s * abs(bend))
        if level_v - room_v <= min(samples_v) and max(samples_v) <= level_v + room_v:
            miss_v = 0.0  # Most bins are this calm, and going through their samples is slow.
            continue
        for time_s, sample_v in zip(times_s, samples_v):
            gap_s = time_s - middle_s
            before_v, miss_v = miss_v, abs(sample_v - level_v - gap_s * (slope + gap_s * bend))
            if miss_v > allowed_v and before_v > allowed_v:
                strays[at] = max(strays.get(at, 0.0), min(miss_v, before_v))
    if miss_v > allowed_v:
        strays[at] = max(strays.get(at, 0.0), miss_v)
    return strays


def _slips_v(fit: SignalFit) -> "Iterator[list[float]]":
    """How the signal would change, had the contact changed once, at each time and pace."""
    curve = fit.curve
    for start_s in curve.times_s[_FIRST_SLIP:-1]:
        for pace_s in _SLIP_PACES_S:
            rows = zip(curve.times_s, curve.levels_v)
            yield [v * (1 - math.exp(min(start_s - at_s, 0.0) / pace_s)) for at_s, v in rows]


def _standardised(
    values_v: "Sequence[float]", deviations_v: list[float], taken: "Sequence[Sequence[float]]"
) -> list[float]:
    values = [value / each for value, each in zip(values_v, deviations_v)]
    for trace in taken:
        values = _whitened(values, trace)
    return values


def _deviations_v(fit: SignalFit) -> list[float]:
    """How far each bin misses by itself, from the noise and the model."""
    curve, size_v = fit.curve, fit.size_v
    variance = curve.noise_v**2
    floors_v = [(_MODEL_SHARE + _EARLY_SHARE_S2 / (t * t)) * size_v for t in curve.times_s]
    return [math.sqrt(variance / n + floor * floor) for n, floor in zip(curve.counts, floors_v)]


def _whitened(values: list[float], trace: "Sequence[float]") -> list[float]:
    """(I + u·uᵀ)^(-1/2) times the values, where u is the trace."""
    root = math.sqrt(1 + dot(trace, trace))
    share = dot(trace, values) / (root * (root + 1))
    return [value - share * part for value, part in zip(values, trace)]
