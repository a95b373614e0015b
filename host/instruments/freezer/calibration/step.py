"""The sensor's transfer functions from a heater step, in the simplest form that the data support.

With a power P on the insulated face, L[U] = P/(p·f₁) and L[face] = f₂·L[U] (Jannot, section 4).
"""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares
from scipy.special import chdtrc

from host.reading.numbers import Floats
from shared_models.freezer.calibration import DELAYS_S
from shared_models.freezer.curve import noise_v
from shared_models.freezer.sensor import Layered, Rational
from shared_models.numerics.stehfest import invert

_GROUPS = 20
_CHANCE = 1e-3
_HARMLESS = 2e-4  # Stehfest's sum itself errs by about half this share of the largest reading.
_KNOTS, _RUNS = 28, 60
_ORDERS = (1, 2, 3)
_REACH = 4.5  # How far each parameter's logarithm may move from its first guess.
_ORIGIN = 10.0  # SciPy's steps are relative, and near zero they would drown in rounding.
_MAX_EVALUATIONS = 40
_FINEST = 1e-4  # The inversion itself errs by this share of the largest reading.


class Residuals(NamedTuple):
    """A fit's residuals. `pattern` is their smooth part, as a share of the largest reading."""

    rms: float
    pattern: float
    are_noise: bool

    @classmethod
    def of(cls, misses: Floats, readings: Floats) -> "Residuals":
        """The lack-of-fit test: means of consecutive groups, against the noise between samples."""
        groups = np.array_split(misses, min(_GROUPS, len(misses) // 3))
        variance = max(float(np.mean(np.diff(misses) ** 2)) / 2, 1e-30)
        between = sum(len(group) * float(group.mean()) ** 2 for group in groups)
        excess = max(between - len(groups) * variance, 0.0) / len(misses)
        pattern = float(np.sqrt(excess) / np.abs(readings).max())
        by_chance = float(chdtrc(len(groups), between / variance)) > _CHANCE
        return cls(float(np.sqrt(np.mean(misses**2))), pattern, by_chance or pattern < _HARMLESS)


class Step(NamedTuple):
    """The samples from one second after the heater came on. Both channels rise."""

    times_s: Floats
    signal_v: Floats
    face_k: Floats
    power_w: float
    name: str = "the step"


class Candidate(NamedTuple):
    """A fitted form. The lowest `score`, Schwarz's criterion, wins."""

    name: str
    element: Rational | Layered
    signal: Residuals
    face: Residuals
    score: float


class _Form(NamedTuple):
    """`build` takes factors on a first guess, of which there are `size`."""

    name: str
    size: int
    build: Callable[[list[float]], Rational | Layered]


def fit_forms(step: Step) -> list[Candidate]:
    """Every form fitted to the step, the best first."""
    signal_v, face_k = float(step.signal_v[-1]), float(step.face_k[-1])
    lag_s = float(step.times_s[np.argmax(step.signal_v >= 0.63 * signal_v)])
    guess = (step.power_w / signal_v, face_k / signal_v, lag_s)
    forms = [
        _Form(f"order {order}", 3 * order + 1, partial(_rational, guess, order))
        for order in _ORDERS
    ]
    forms.append(_Form("three layers", 7, partial(_layered, guess)))
    return sorted((_fit(form, step) for form in forms), key=lambda candidate: candidate.score)


def at_samples(model: Callable[[list[float]], Floats], times_s: Floats) -> Floats:
    """A smooth `model` at many times, from its values at a few."""
    knots_s = np.geomspace(times_s[0], times_s[-1], _KNOTS)
    return CubicSpline(np.log(knots_s), model(knots_s.tolist()))(np.log(times_s))


def step_misses(element: Rational | Layered, step: Step) -> Floats:
    """The measured signal and face's rise less the element's, a row for each sample."""
    modelled = step.power_w * at_samples(partial(_rises, element), step.times_s)
    return np.column_stack([step.signal_v, step.face_k]) - modelled


def _fit(form: _Form, step: Step) -> Candidate:
    measured = np.column_stack([step.signal_v, step.face_k])
    noise = [
        max(noise_v(channel.tolist(), 0, len(channel)), _FINEST * channel[-1])
        for channel in measured.T
    ]

    def misses(logarithms: Floats) -> Floats:
        return step_misses(form.build(np.exp(logarithms - _ORIGIN).tolist()), step)

    # Sums over short runs lose nothing of a smooth curve, and keep the Jacobian small.
    starts = np.unique(np.geomspace(1, len(measured), _RUNS, endpoint=False).astype(int)) - 1
    deviations = np.outer(np.sqrt(np.diff(starts, append=len(measured))), noise)

    def scaled(logarithms: Floats) -> Floats:
        return (np.add.reduceat(misses(logarithms), starts) / deviations).ravel()

    best = least_squares(
        scaled,
        np.full(form.size, _ORIGIN),
        diff_step=[1e-5] * form.size,
        bounds=(_ORIGIN - _REACH, _ORIGIN + _REACH),
        ftol=1e-4,
        max_nfev=_MAX_EVALUATIONS,
    )
    signal, face = (
        Residuals.of(miss, channel)
        for miss, channel in zip(misses(best.x).T, measured.T, strict=True)
    )
    score = float(2 * best.cost + form.size * np.log(measured.size))
    return Candidate(form.name, form.build(np.exp(best.x - _ORIGIN).tolist()), signal, face, score)


def _rises(element: Rational | Layered, times_s: list[float]) -> Floats:
    """The signal and the face's rise for one watt, a row for each time."""
    transfer = cache(element.transfer)
    transforms: tuple[Callable[[float], float], ...] = (
        lambda p: 1 / (p * transfer(p)[0]),
        lambda p: transfer(p)[1] / (p * transfer(p)[0]),
    )
    return np.array([[invert(each, time_s) for each in transforms] for time_s in times_s])


def _rational(guess: tuple[float, float, float], order: int, factors: list[float]) -> Rational:
    """Products of (1 + τ·p), which are stable whatever the fit tries. Order 2 is the paper's."""
    w_per_v, k_per_v, lag_s = guess
    flux, face, delay, *rest = factors
    lags_s = [lag_s / 15**place for place in range(order)]

    def product(gain: float, starts_s: list[float], own: list[float]) -> list[float]:
        coefficients: Floats = np.array([gain])
        for start_s, factor in zip(starts_s, own, strict=True):
            coefficients = np.convolve(coefficients, [1.0, start_s * factor])
        return list(coefficients.tolist())

    return Rational(
        product(w_per_v * flux, lags_s, rest[:order]),
        product(k_per_v * face, [2 * lag for lag in lags_s[1:]], rest[order : 2 * order - 1]),
        product(1.0, [lag / 2 for lag in lags_s[1:]], rest[2 * order - 1 :]),
        DELAYS_S[1] * delay / (delay + 10),
    )


def _layered(guess: tuple[float, float, float], factors: list[float]) -> Layered:
    """Two plates with the thermocouples between them."""
    w_per_v, k_per_v, lag_s = guess
    resistance = k_per_v / w_per_v
    capacity = lag_s / resistance
    shares = ((0.02, 0.7), (1.0, 0.3), (0.04, 0.8))
    layers = [
        (resistance * of_resistance * factors[at], capacity * of_capacity * factors[at + 3])
        for at, (of_resistance, of_capacity) in enumerate(shares)
    ]
    return Layered(layers, factors[6] / k_per_v)
