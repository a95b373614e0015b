"""The simple probes: a plane, a sphere, a disc, a needle, or two needles."""

import math

from shared_models.numerics.vectors import dot
from shared_models.probe.result import Result
from shared_models.probe.settings import Probe
from shared_models.probe.simple_explanation import Explanation
from shared_models.probe.simple_fit import CAPACITY, CONTACT, DRIFT, POWERS
from shared_models.probe.simple_model import FourierGrid, SimpleModel
from shared_models.probe.simple_record import SPANS, Record
from shared_models.probe.simple_shapes import Shape
from shared_models.probe.steadiness import early_only, is_steady, late_bend
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# Half-widths of the logarithm: the most for a sound figure, and for a conductivity worth showing.
_WIDEST_SHARE, _WIDEST_SHOWN = 0.35, 0.7
_LEAST_FALL = 0.1
# What foods have, from bread to water or ice; then how far past that a figure is still shown.
# Foams are left out: a slipped decimal in the power makes meat look just like one.
_OF_FOODS = (
    ("diffusivity", 4e-8, 2e-6, "the probe's sizes"),
    ("heat_capacity", 5e5, 4.4e6, "the power and the probe's sizes"),
    ("conductivity", 0.02, 2.8, "the power and the probe's sizes"),
    ("effusivity", 150.0, 2300.0, "the power and the probe's sizes"),
)
_ABSURD = 1.6
_UNEXPLAINED = (
    "No food explains this curve; check the probe's kind and sizes, that time 0 is where the "
    "heater went on, and that the probe kept still in a large, even sample."
)
_FEWEST_AVERAGES = 6
_MOST_EXCESS = 4.0
_ROUGH_NOISE = 0.01  # As a share of the curve's height.
_EARLY_SHARE = 0.25
_GROSS_BEND = 0.15


def measure(
    probe: Probe, times_s: "Sequence[float]", rise_k: "Sequence[float]", result: Result
) -> None:
    shape, record = Shape(probe.settings), Record(times_s, rise_k, probe.heating_s)
    if fault := _unusable(probe, record):
        result.reasons.append(fault)
    elif probe.method == "paper":
        from shared_models.probe.simple_paper import as_published  # The default does without it.

        as_published(shape, probe.settings["reduction"], record, result)
    else:
        _fit(probe, _Sample(probe, shape, times_s, rise_k, result.power_w), record, result)


class _Sample:
    """One record, to be fitted as a clean one, as a rough one, or by its first part alone."""

    def __init__(
        self,
        probe: Probe,
        shape: Shape,
        times_s: "Sequence[float]",
        rise_k: "Sequence[float]",
        power_w: float,
    ) -> None:
        self._probe, self._grid, self._power_w = probe, FourierGrid(shape), power_w
        self._readings = times_s, rise_k

    def explain(self, record: Record) -> tuple[Explanation, str]:
        """The best explanation, and any doubt that comes with it."""
        clean = None
        if record.noise_k < _ROUGH_NOISE * max(record.rise_k):
            clean = self._explained(self._model(record))
            if not _is_sound(clean) and (bent := self._bent(clean)):
                return bent
        # It takes finer averages to show what the errors are like.
        finer = Record(*self._readings, self._probe.heating_s, spans=2 * SPANS)
        model = self._model(finer)
        if clean and _is_sound(clean) and not clean.best.wander(model):
            return clean, ""
        del clean
        rough = self._explained(model, is_rough=True)
        finer.wander = rough.best.wander(model)
        return self._explained(model, is_rough=True) if finer.wander else rough, ""

    def _bent(self, clean: Explanation) -> tuple[Explanation, str] | None:
        """As `explain`, if the curve bends away smoothly and late, as at a wall."""
        whole = clean.model.record
        first = Record(*self._readings, None, _EARLY_SHARE * whole.heating_s)
        if first.heated < _FEWEST_AVERAGES or not is_steady(*self._readings, whole.heating_s):
            return None
        early = self._explained(self._model(first), may_stray=False)
        if early.best.excess < _MOST_EXCESS / 2:
            excess_k = early.best.misses_k(clean.model)[whole.heated - 1]
            return early, early_only(excess_k, first.end_s)
        # The first part misfits too. Were the sensor lagging, that part would misfit the most.
        is_late = early.best.excess < clean.best.excess / 4
        return (clean, "") if is_late and clean.bend() < -_GROSS_BEND else None

    def _model(self, record: Record) -> SimpleModel:
        return SimpleModel(self._grid, record, self._power_w)

    def _explained(
        self, model: SimpleModel, is_rough: bool = False, may_stray: bool = True
    ) -> Explanation:
        told_k = self._probe.settings["drift_u95"] / COVERAGE_95
        measured_k = model.record.baseline.slope_sigma_k_per_s * model.record.end_s
        return Explanation(model, math.sqrt(told_k**2 + measured_k**2), is_rough, may_stray)


def _is_sound(found: Explanation) -> bool:
    most = _MOST_EXCESS / 2 if found.strays else _MOST_EXCESS
    return found.best.excess < most and not found.model.record.is_gross()


def _fit(probe: Probe, sample: _Sample, record: Record, result: Result) -> None:
    found, doubt = sample.explain(record)
    record, misses_k = found.model.record, found.best.misses_k(found.model)
    result.fitted = record.times_s, record.rise_k, misses_k, record.heating_s
    result.residual_k = math.sqrt(dot(misses_k, misses_k) / len(misses_k))
    result.wanders = record.wander is not None
    if _is_sound(found):
        result.reasons += [doubt] if doubt else []
        _conclude(probe, found, result)
    elif found.strays and found.best.unknowns[DRIFT] < 0:
        result.reasons.append(late_bend(-1.0))
    else:
        result.reasons.append(_UNEXPLAINED)


def _unusable(probe: Probe, record: Record) -> str:
    if record.heated < _FEWEST_AVERAGES:
        return "Too little of the heating was recorded; start where the heater goes on, at time 0."
    heated_k = record.rise_k[: record.heated]
    if max(heated_k) <= 0:
        return "There is no heating in the record, only drift; check the heater and its leads."
    if heated_k[-1] < (1 - _LEAST_FALL) * max(heated_k) - 6 * record.baseline.noise_k:
        label = probe.settings.label("heating")
        return f"The curve falls before its end; if the heater went off, say when with {label}."
    return ""


def _conclude(probe: Probe, whole: Explanation, result: Result) -> None:
    best, alternatives, settings = whole.best, whole.alternatives(), probe.settings
    if whole.strays:  # A near wall looks much the same, so only a recorded baseline can tell.
        result.reasons.append(
            f"{late_bend(best.unknowns[DRIFT])} Any figures assume a drift of "
            f"{best.unknowns[DRIFT]:+.2f} K; record the baseline before time 0 to confirm that."
        )
    wanted = ["effusivity"] if probe.kind == "plane" else sorted(POWERS)
    # If a wall and not a drift bent the curve, the figures are out by about as large a share.
    bend = whole.bend()
    sound = []
    for name in wanted:
        value, slopes = best.value(name), POWERS[name]
        fitted = COVERAGE_95 * alternatives[0].sigma(slopes)
        shift = max([abs(math.log(other.value(name) / value)) for other in alternatives])
        parts = fitted, shift, bend, slopes[0] * settings["power_u95"]
        share = math.sqrt(dot(parts, parts))
        if share < _WIDEST_SHARE:
            result.report(name, value, share * value)
            sound.append(name)
        elif name == "conductivity" and share < _WIDEST_SHOWN:
            result.report(name, value, math.expm1(share) * value)
    if _is_absurd(result):
        result.values, result.u95 = {}, {}
        return
    if CONTACT in best.priors and not whole.model.is_distant:
        sigma = alternatives[0].sigma([0.0] * CONTACT + [1.0])
        result.report("contact", max(best.unknowns[CONTACT], 0.0), COVERAGE_95 * sigma)
    if sound != wanted:
        result.reasons.append(_too_short(sound, CAPACITY in best.priors))
    reach_m = math.sqrt(4 * result.values.get("diffusivity", 0.0) * whole.model.record.end_s)
    if settings["length"] and reach_m > settings["length"] / 3:
        result.reasons.append("The needle's ends cooled its middle; record for less time.")


def _is_absurd(result: Result) -> bool:
    """Doubts a figure that no food has. True if it is too far out even to show."""
    for name, low, high, suspects in _OF_FOODS:
        if name in result.values:
            found, u95 = result.values[name], result.u95[name]
            if found - u95 > high or found + u95 < low:
                result.reasons.append(
                    f"The {name.replace('_', ' ')} is {'above' if found > high else 'below'} "
                    f"any food's; check {suspects}."
                )
                return not low / _ABSURD < found < high * _ABSURD
    return False


def _too_short(determined: list[str], is_heavy: bool) -> str:
    gives = " and ".join(determined).replace("_", " ")
    return (
        "The record is too short or too faint to separate conductivity from diffusivity"
        + (f", and determines only the {gives}" if gives else "")
        + "; heat for longer, or with more power"
        + (", or give the probe's own heat capacity." if is_heavy else ".")
    )
