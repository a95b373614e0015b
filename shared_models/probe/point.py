"""The point probe: a heater and a sensor potted in the tip of a rod."""

import math

from shared_models.probe import screening
from shared_models.probe.calibration import Calibration
from shared_models.probe.point_fit import PointFit, apparent_power_w
from shared_models.probe.point_model import LAST_S, POWER_ERROR, RiseCurve
from shared_models.probe.point_table import CONTACT
from shared_models.probe.result import Result
from shared_models.probe.settings import Probe
from shared_models.probe.steadiness import early_only, is_steady, late_bend
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_SHORTEST_HEATING_S = 20.0
_FEWEST_AVERAGES = 10
_MOST_EXCESS = 2.8  # Chance exceeds it once in 10,000 full records.
_MOST_STRAIN = 16.0
_WIDEST_SHARE, _WIDEST_SHOWN = 0.25, 0.5  # For a sound figure, and a conductivity worth showing.
_GUESSED_POWER_SIGMA = 0.2
_BENDING_SAMPLES = 10
_JUMP_NOISES = 30
_LEAST_POWER_ERROR = 0.02
_EARLY_SHARE = 0.2
_GROSS_BEND = 0.05
_LEAST_FALL = 0.05
_WALL_FOURIER = 0.4  # Beyond this αt/clearance², the wall moves the rise by about 0.5 %.
_AT_REST = "The curve at rest does not follow from the heating; check when the heater quit."
_UNEXPLAINED = (
    "No food explains this curve; check the power, that time 0 is where the heater went on, that "
    "the probe is deep in an even sample, and that it is calibrated."
)


def measure(
    probe: Probe, times_s: "Sequence[float]", rise_k: "Sequence[float]", result: Result
) -> None:
    calibration = probe.calibration or Calibration.published()
    if probe.method == "paper":
        _as_published(probe, calibration, times_s, rise_k, result)
        return
    record = _Record(probe, calibration, times_s, rise_k, result.power_w)
    fault = record.unusable()
    if fault:
        result.reasons.append(fault)
        return
    fit, fault = record.explain()
    result.residual_k, result.wanders = fit.residual_k, fit.curve.wander is not None
    result.fitted = fit.curve.times_s, fit.curve.rise_k, fit.misses_k, fit.curve.heating_s
    if fault:
        result.reasons.append(fault)
        return
    result.reasons += [record.doubt] if record.doubt else []
    _conclude(fit, calibration.values["clearance_m"], result)


class _Record:
    """One record. It is fitted with the given settings, and if that fails the cause is sought."""

    def __init__(
        self,
        probe: Probe,
        calibration: Calibration,
        times_s: "Sequence[float]",
        rise_k: "Sequence[float]",
        power_w: float,
    ) -> None:
        self._probe = probe
        self._calibration = calibration
        self._times_s = times_s
        self._rise_k = rise_k
        self._power_w = power_w
        self.curve = self._curve(probe.heating_s)
        self.doubt = ""  # What rules out a pass, though there are figures.

    def unusable(self) -> str:
        curve = self.curve
        if curve.heating_s < _SHORTEST_HEATING_S or len(curve.times_s) < _FEWEST_AVERAGES:
            return (
                "The record is too short, or starts too late, to tell the food from the probe; "
                "record 350 s of heating, with time 0 where the heater goes on."
            )
        heated_k = [k for s, k in zip(curve.times_s, curve.rise_k) if s <= curve.heating_s]
        if heated_k and heated_k[-1] < (1 - _LEAST_FALL) * max(heated_k) - 6 * curve.noise_k:
            label = self._probe.settings.label("heating")
            return f"The curve falls before its end; if the heater went off, say when with {label}."
        return ""

    def _curve(self, heating_s: float | None, until_s: float = LAST_S) -> RiseCurve:
        model_error = self._calibration.values["model_error"]
        return RiseCurve(self._times_s, self._rise_k, heating_s, model_error, until_s)

    def fit(self, curve: RiseCurve, power_w: float = 0.0, power_sigma: float = 0.0) -> PointFit:
        settings = self._probe.settings
        power_sigma = power_sigma or settings["power_u95"] / COVERAGE_95
        sigmas = power_sigma, settings["drift_u95"] / COVERAGE_95
        return PointFit(self._calibration, curve, power_w or self._power_w, *sigmas)

    def explain(self) -> tuple[PointFit, str]:
        """The best fit, and why its figures are worthless, if they are."""
        curve, fit = self.curve, self.fit(self.curve)
        if _is_sound(fit) and not fit.wander():
            return fit, _beyond_table(fit)
        if not _is_sound(fit):  # A wider interval would only hide these causes.
            if cause := self._wrong_power():
                return fit, cause
            if is_steady(self._times_s, self._rise_k, curve.heating_s):
                if cause := _loose_contact(fit):
                    return fit, cause
                if early := self._early():
                    return early
        # A logger does not record when, between two samples, the heater went on.
        curve.start_sigma_s = max(screening.step_s(self._times_s) / 2, curve.start_sigma_s)
        fit = self.fit(curve)
        curve.wander = fit.wander()
        if curve.wander:
            fit, self.doubt = self.fit(curve), self._jump()
        if _is_sound(fit):
            return fit, _beyond_table(fit)
        cause = self._jump() or self._wrong_power() or _loose_contact(fit)
        return fit, cause or _UNEXPLAINED

    def _jump(self) -> str:
        times_s, rise_k, off_s = self._times_s, self._rise_k, self.curve.heating_s
        for at in range(_BENDING_SAMPLES, len(rise_k)):
            bend_k = abs(rise_k[at] - 2 * rise_k[at - 1] + rise_k[at - 2])
            is_switching = times_s[at - _BENDING_SAMPLES] < off_s < times_s[at]
            if bend_k > _JUMP_NOISES * self.curve.noise_k and not is_switching:
                return (
                    f"The curve jumps at {times_s[at]:.1f} s; check the sensor's leads, and keep "
                    "the probe still."
                )
        return ""

    def _wrong_power(self) -> str:
        guess_w = apparent_power_w(self._calibration, self.curve)
        if not guess_w > 0:
            return ""
        fit = self.fit(self.curve, guess_w, _GUESSED_POWER_SIGMA)
        power_w = guess_w * math.exp(fit.unknowns[POWER_ERROR] * _GUESSED_POWER_SIGMA)
        error = abs(power_w / self._power_w - 1)
        if not _is_sound(fit) or error < _LEAST_POWER_ERROR:
            return ""
        # Rounding to two digits can hide 5 %.
        about = f"{power_w:.2g}" if error > 0.07 else f"{power_w:.3g}"
        return (
            f"The curve is that of about {about} W, not {self._power_w:.3g} W; check the "
            "power, and that the calibration is this probe's."
        )

    def _early(self) -> tuple[PointFit, str] | None:
        """As `explain`, from the record's first part, if the curve only leaves its fit later."""
        until_s = max(_EARLY_SHARE * self.curve.heating_s, _SHORTEST_HEATING_S)
        early = self._curve(None, until_s)
        if len(early.times_s) < _FEWEST_AVERAGES or not _is_sound(fit := self.fit(early)):
            return None
        heated = self._curve(None, self.curve.heating_s)
        if heated.end_s < self.curve.end_s and _is_sound(whole := self.fit(heated)):
            self.doubt = _AT_REST
            return whole, _beyond_table(whole)
        excess_k = fit.last_miss_k(heated, self._power_w)
        self.doubt = early_only(excess_k, until_s)
        # So large a bend has affected the first part too.
        is_gross = abs(excess_k) > _GROSS_BEND * heated.rise_k[-1]
        return fit, late_bend(excess_k) if is_gross else _beyond_table(fit)


def _is_sound(fit: PointFit) -> bool:
    is_near = fit.excess < _MOST_EXCESS and not fit.curve.is_gross()
    return fit.settled and is_near and fit.strain < _MOST_STRAIN


def _loose_contact(fit: PointFit) -> str:
    if fit.unknowns[2] <= 1:
        return ""
    return (
        f"The probe hardly touches the food (under {1 / CONTACT.high:.0f} W/m²K); "
        "push it into a fresh place."
    )


def _beyond_table(fit: PointFit) -> str:
    if max(abs(fit.unknowns[0]), abs(fit.unknowns[1])) <= 1:
        return _loose_contact(fit)
    return (
        "The fit is beyond any food's properties; record for 350 s, check the power, and that the "
        "probe is in the food."
    )


def _conclude(fit: PointFit, clearance_m: float, result: Result) -> None:
    vague = []
    for name, value, u95 in fit.estimates():
        is_sound = name == "contact" or u95 < _WIDEST_SHARE * value
        if is_sound or (name == "conductivity" and u95 < _WIDEST_SHOWN * value):
            result.report(name, value, u95)
        if not is_sound:
            vague.append(name.replace("_", " "))
    if vague:
        result.reasons.append(
            f"The record does not fix the {' or '.join(vague)}; heat for longer or with more "
            "power, press the probe in well, or calibrate it."
        )
    diffusivity = result.values.get("diffusivity", 0.0)
    if diffusivity * fit.curve.end_s > _WALL_FOURIER * clearance_m**2:
        safe_s = _WALL_FOURIER * clearance_m**2 / diffusivity
        result.reasons.append(
            "The heat reached the holder's wall, so the figures hold only if the sample fills the "
            f"design's holder; end the record by {safe_s:.0f} s."
        )


def _as_published(
    probe: Probe,
    calibration: Calibration,
    times_s: "Sequence[float]",
    rise_k: "Sequence[float]",
    result: Result,
) -> None:
    from shared_models.probe.point_paper import straight_line  # The default does without it.

    reduction = probe.settings["reduction"]
    span = screening.heated_span(times_s, probe.heating_s)
    line = straight_line(reduction, times_s, rise_k, span, screening.noise_k(rise_k))
    radius_m = calibration.values[reduction + "_radius_m"]
    if not radius_m:
        result.reasons.append("The calibration's records gave no effective radius; make new ones.")
    elif not line:
        result.reasons.append("No part of the curve is straight enough; record for longer.")
    else:
        conductivity, diffusivity = line.properties(result.power_w, radius_m)
        result.report("conductivity", conductivity)
        result.report("diffusivity", diffusivity)
        result.reasons.append(
            "The published method has no interval and no checks, and can be off by 55 %."
        )
