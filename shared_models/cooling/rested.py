"""An item that had been cooling for some time before its first reading.

Its surface no longer falls as √age, and its core may be the warmer part. Neither the length of the
rest nor the profile before it is known. So each of a range of both is weighed by how well it
explains the curve, given how well the settings are known, and the answer is their average.
"""

import math

from shared_models.cooling.curve import SurfaceCurve
from shared_models.cooling.line import Line
from shared_models.cooling.misfit import Bins, Misfit, noise_doubt
from shared_models.cooling.residuals import rms_k
from shared_models.cooling.result import Result
from shared_models.cooling.screening import HOTTEST_CORE_C
from shared_models.cooling.series import Series
from shared_models.numerics.vectors import dot, floats
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

# The rests, as Fourier numbers. After the last, any profile has become the slowest mode.
_FIRST_REST, _REST_RATIO, _RESTS = 0.0005, 1.3, 33
_TERMS = 50
# How far the core lay below the surface on leaving the oven, as a share of surface less air.
_DEPTHS = (0.0, 0.2, 0.4, 0.6, 0.75)
_HOTTEST_SURFACE_C = 140.0
_BIOT_CHANGE = 0.02
# 95 % half-widths for the gaps in that range: shares of the fall, and of core less surface.
_FALL_U95, _PROFILE_U95 = 0.12, 0.1
# A sensor that wanders tilts a curve by about this many times what it adds to a finer shape.
_WANDER = 3.0
# A fall that is off by this many standard deviations for every rest is not a rested item's.
_RULED_OUT = 4.0
_RESTED = (
    "The curve is that of an item that has rested, so the figures are for the first reading, not "
    "the oven's exit. If it came straight from the oven, check the delay, h, wetness and unit."
)


class _Guess:
    """What one rest and one depth make of the curve. `cost` is -2·ln(likelihood)."""

    rest = depth = cost = deviations = core_c = u95_k = rise_k = surface_c = 0.0


def take_as_rested(
    result: Result,
    line: Line,
    curve: SurfaceCurve,
    noise_k: float,
    own_u95: tuple[float, float, float],
    worst_k: float,
) -> bool:
    """Fill in a rested item's figures, if one falls so, and misfits by `worst_k` or less.

    It gets no verdict. A fresh item that loses far less heat than believed has much the same
    curve, and a core that is below the limit by now may have been above it.
    """
    size_u95, _, blur_k = own_u95
    record = _Record(line, result.size_m, size_u95, curve, noise_k)
    guesses = list(record.guesses())
    if not any(guess.deviations < _RULED_OUT for guess in guesses):
        return False
    best = min(guesses, key=lambda guess: guess.cost)
    residuals_k = record.residuals_k(best.rest, best.depth)
    misfit = Misfit(curve, residuals_k, noise_k)
    if misfit.size_k > worst_k or misfit.fault:
        return False
    likelihoods = [math.exp((best.cost - guess.cost) / 2) for guess in guesses]
    total = sum(likelihoods)
    weights = [likelihood / total for likelihood in likelihoods]
    result.rested = True
    result.core_c = core_c = dot(weights, [guess.core_c for guess in guesses])
    squares_k2 = [each.u95_k**2 + (COVERAGE_95 * (each.core_c - core_c)) ** 2 for each in guesses]
    result.core_u95_k = math.sqrt(dot(weights, squares_k2) + blur_k**2 + misfit.hidden_k() ** 2)
    result.peak_core_c = core_c + dot(weights, [guess.rise_k for guess in guesses])
    result.surface_c = dot(weights, [guess.surface_c for guess in guesses])
    result.note_fit(curve, residuals_k, rms_k(curve, residuals_k, noise_k))
    doubts = _RESTED, noise_doubt(noise_k), misfit.doubt
    result.reasons += [doubt for doubt in doubts if doubt]
    return True


class _Record:
    """A curve as a level, a tilt and a bend. The loss is taken as straight about that level."""

    def __init__(
        self, line: Line, size_m: float, size_u95: float, curve: SurfaceCurve, noise_k: float
    ) -> None:
        self._line, self._curve, self._size_u95 = line, curve, size_u95
        self._bins = bins = Bins(curve)
        level_c, self._tilt_k, self._bend_k = bins.parts(curve.means_c)
        level_c -= line.surface_offset_k
        flux, h = line.loss.flux(level_c)
        self._excess_k = flux / h
        self._sink_c = level_c - self._excess_k  # Where that straight loss would end.
        self._by_wet = line.loss.evaporation(level_c)[1] / h
        biot = h * size_m / 2 / line.properties.conductivity_w_per_m_k
        self._series = [
            Series(line.geometry, biot * math.exp(change), _TERMS) for change in (0, _BIOT_CHANGE)
        ]
        since_s = [max(root * root - curve.ages_s[0], 0.0) for root in curve.mean_root_ages]
        self._fouriers = [time_s * line.fourier_per_s(size_m) for time_s in since_s]
        # One standard deviation of the tilt or the bend, from noise and a wandering sensor.
        white_k2 = noise_k * noise_k / bins.samples
        wander_k2 = max(bins.rest_k2(curve.means_c) / bins.freedom - white_k2, 0.0)
        self._noise_k2 = white_k2 + _WANDER**2 * wander_k2 + 1e-6
        ramp = bins.parts([time_s / since_s[-1] for time_s in since_s])
        self._drift_k = line.tolerance.drift_k * ramp[1]

    def guesses(self) -> "Iterator[_Guess]":
        rests = floats(_FIRST_REST * _REST_RATIO**step for step in range(_RESTS))
        cores = [self._series[0].sums(rest, at_surface=False) for rest in rests]
        for step, rest in enumerate(rests):
            profiles = [self._profiles(series, rest) for series in self._series]
            for depth in _DEPTHS:
                own, nudged = ([_mixed(pair, depth) for pair in each] for each in profiles)
                start_k = self._excess_k / own[0]
                peak = max([_mixed(core, depth) for core in cores[step:]])
                hottest_c = self._sink_c + start_k * max([_mixed(core, depth) for core in cores])
                if self._sink_c + start_k <= _HOTTEST_SURFACE_C and hottest_c <= HOTTEST_CORE_C:
                    guess = self._weigh(own, nudged)
                    guess.rest, guess.depth = rest, depth
                    guess.rise_k = max(start_k * (peak - own[3]), 0.0)
                    guess.surface_c = self._sink_c + start_k * own[4]
                    yield guess

    def residuals_k(self, rest: float, depth: float) -> list[float]:
        """Left by that rest's curve, once the settings have brought its fall to the measured."""
        shape = [_mixed(pair, depth) for pair in self._surface(self._series[0], rest)]
        level, tilt, _ = self._bins.parts(shape)
        means_c = self._curve.means_c
        level_c = self._bins.parts(means_c)[0]
        return [
            mean_c - level_c - self._tilt_k * (value - level) / tilt
            for mean_c, value in zip(means_c, shape)
        ]

    def _surface(self, series: Series, rest: float) -> list[tuple[float, float]]:
        return [series.sums(rest + fourier, at_surface=True) for fourier in self._fouriers]

    def _profiles(self, series: Series, rest: float) -> list[tuple[float, float]]:
        """The surface's level, tilt and bend, then the first core and surface, for 1 and r²."""
        uniform, parabolic = map(self._bins.parts, zip(*self._surface(series, rest)))
        first = [series.sums(rest, at_surface=side) for side in (False, True)]
        return list(zip(uniform, parabolic)) + first

    def _weigh(self, own: list[float], nudged: list[float]) -> _Guess:
        """The fall that was measured corrects the settings, and with them the core."""
        excess_k = self._excess_k
        tilt, core = own[1] / own[0], own[3] / own[0]
        of_tilt = self._effects(
            excess_k * (nudged[1] / nudged[0] - tilt) / _BIOT_CHANGE, excess_k * tilt, -tilt, -tilt
        )
        of_core = self._effects(
            excess_k * (nudged[3] / nudged[0] - core) / _BIOT_CHANGE, 0.0, 1 - core, -core
        )
        tilt_k2 = self._product(of_tilt, of_tilt) + self._noise_k2
        tilt_k2 += (self._drift_k**2 + (_FALL_U95 * excess_k * tilt) ** 2) / COVERAGE_95**2
        shared_k2 = self._product(of_core, of_tilt)
        miss_k = self._tilt_k - excess_k * tilt
        bend_k = self._bend_k - self._tilt_k * own[2] / own[1]
        bend_k2 = self._noise_k2 + (_FALL_U95 / COVERAGE_95 * self._bend_k) ** 2

        guess = _Guess()
        guess.deviations = abs(miss_k) / math.sqrt(tilt_k2)
        guess.cost = guess.deviations**2 + math.log(tilt_k2) + bend_k * bend_k / bend_k2
        guess.core_c = self._sink_c + excess_k * core + miss_k * shared_k2 / tilt_k2
        core_k2 = self._product(of_core, of_core) - shared_k2 * shared_k2 / tilt_k2
        core_k2 += core * core * self._noise_k2
        guess.u95_k = math.sqrt(
            COVERAGE_95**2 * core_k2
            + (_PROFILE_U95 * excess_k * (core - 1)) ** 2
            + self._line.tolerance.probe_k**2
        )
        return guess

    def _effects(
        self, by_biot: float, by_fourier: float, by_ambient: float, by_offset: float
    ) -> tuple[list[float], list[float]]:
        """A figure's slopes for the line's five coefficients, and each other error's deviation."""
        tolerance, by_wet = self._line.tolerance, by_biot * self._by_wet
        half_widths = (
            by_biot * tolerance.h,
            by_wet * tolerance.wet,
            (by_biot - 2 * by_fourier) * self._size_u95,
            by_ambient * tolerance.ambient_k,
            by_offset * tolerance.sensor_k,
        )
        slopes = [by_biot, by_wet, by_fourier - by_biot, -by_fourier, by_offset]
        return slopes, [half_width / COVERAGE_95 for half_width in half_widths]

    def _product(
        self, one: tuple[list[float], list[float]], other: tuple[list[float], list[float]]
    ) -> float:
        """The covariance of two figures with these effects."""
        rows = self._line.tolerance.covariance
        return dot(one[0], [dot(row, other[0]) for row in rows]) + dot(one[1], other[1])


def _mixed(pair: tuple[float, float], depth: float) -> float:
    """For the starting profile 1 - depth·(1 - r²)."""
    return (1 - depth) * pair[0] + depth * pair[1]
