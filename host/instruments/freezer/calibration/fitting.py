"""A Peltier sensor's coefficient set, from a heater step, a uniform block and steady points."""

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

from host.calibration.repeats import RunReadings, refuse_repeats
from host.instruments.freezer.calibration.step import (
    Candidate,
    Residuals,
    Step,
    at_samples,
    fit_forms,
    step_misses,
)
from host.reading.numbers import Floats
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.freezer.calibration import (
    CONSTRICTIONS,
    METHOD,
    Calibration,
    absurd_sensor,
    element_values,
    steady_figures,
)
from shared_models.freezer.curve import SignalCurve
from shared_models.freezer.fit import SLOPE, SignalFit
from shared_models.freezer.response import Response
from shared_models.freezer.search import Search
from shared_models.freezer.sensor import PUBLISHED, Layered, Rational, Sensor
from shared_models.freezer.settings import THICKEST_M2K_PER_W
from shared_models.verdict import COVERAGE_95

# Relative 95 % half-widths of what the records cannot check. They are typical, not measured.
_POWER_U95, _FACE_U95, _BLOCK_U95, _DISC_U95 = 0.02, 0.01, 0.05, 0.2
_PATTERN_TO_U95 = 10.0  # A misfit in shape is amplified when surface and slope are told apart.
_WORST_MISFIT = 0.03
_DISC_PATTERN = 0.005  # A real face is not evenly heated, which alone leaves about 0.3 %.
_LINE_TOLERANCE = 0.02


class Block(NamedTuple):
    """A record on a uniform block of known properties, `step_k` colder than the sensor."""

    times_s: Floats
    signal_v: Floats
    step_k: float
    conductivity: float
    effusivity: float
    name: str = "the block's record"


class SteadyPoints(NamedTuple):
    """Steady signals, and the face's rise at each."""

    signal_v: Floats
    face_k: Floats


def calibrate(
    step: Step,
    side_m: float,
    block: Block | None,
    line: SteadyPoints | None,
    old: Calibration | None,
) -> CoefficientSet:
    """The set, or `InputError` if the records are not what they are said to be."""
    records: list[Step | Block] = [step, block] if block else [step]
    refuse_repeats(
        [RunReadings(each.name, each.times_s, {0: np.abs(each.signal_v)}) for each in records]
    )
    candidates = fit_forms(step)
    best = candidates[0]
    warnings = _judged(best.signal, "step's signal", step.name)
    warnings += _judged(best.face, "step's face temperature", step.name)
    sensor = Sensor(best.element, side_m, (0.0, 0.0, 0.0))
    if flaw := absurd_sensor(sensor):
        raise InputError(f"{step.name}: {flaw}")
    w_per_v, k_per_v = steady_figures(sensor)
    values: dict[str, Any] = element_values(best.element) | {
        "side_m": side_m,
        "constriction": 1.0,
        "flux_u95": _widened(_POWER_U95, best.signal),
        "face_u95": _widened(_FACE_U95, best.face),
        "constriction_u95": _DISC_U95,
    }
    fit: dict[str, Any] = {
        "chosen": best.name,
        "volts_per_k": 1 / k_per_v,
        "volts_per_w": 1 / w_per_v,
        "forms": [_summary(candidate, best) for candidate in candidates],
        "warnings": warnings,
    }
    if line:
        _add_line(line, values, fit)
    if block:
        _add_block(block, best.element, values, fit)
    else:
        warnings.append("No reference block was given, so the constriction is a plain disc's.")
    try:
        new = Calibration(CoefficientSet(METHOD, 1, values, fit))
    except InputError as error:
        names = " and ".join(each.name for each in records)
        raise InputError(
            f"no real sensor gives {names}; check --power, and that no column is in °F"
        ) from error
    fit["old_revision"] = old.revision if old else 0
    fit["old_residuals"] = _residuals(old.sensor if old else PUBLISHED, step, block)
    fit["residuals"] = _residuals(new.sensor, step, block)
    return CoefficientSet(METHOD, 1, values, fit)


def _residuals(sensor: Sensor, step: Step, block: Block | None) -> dict[str, float]:
    """The root mean square by which a sensor misses each record, at the block's best contact."""
    signal_v, face_k = np.sqrt(np.mean(step_misses(sensor.element, step) ** 2, axis=0))
    found = {"step_signal_v": float(signal_v), "step_face_k": float(face_k)}
    if block:
        best = minimize_scalar(
            lambda contact: np.sqrt(np.mean(_block_misses(sensor, block, contact) ** 2)),
            bounds=(0.0, THICKEST_M2K_PER_W),
            options={"xatol": 1e-7},
        )
        found["block_signal_v"] = float(best.fun)
    return found


def _block_misses(sensor: Sensor, block: Block, contact: float) -> Floats:
    def model(times_s: list[float]) -> Floats:
        response = Response(sensor, block.conductivity, block.effusivity, times_s)
        return np.array(response.signal_v(block.step_k, 0.0, float(contact)))

    return block.signal_v - at_samples(model, block.times_s)


def _add_line(line: SteadyPoints, values: dict[str, Any], fit: dict[str, Any]) -> None:
    """The volts-per-kelvin line (the paper's Fig. 6). It checks the step's own steady value."""
    (slope, offset_v), covariance = np.polyfit(line.face_k, line.signal_v, 1, cov=True)
    if slope <= 0:
        raise InputError("--line: the signal does not grow as the face warms; check the columns")
    worst_v = float(np.abs(line.signal_v - offset_v - slope * line.face_k).max())
    fit["line"] = {
        "volts_per_k": float(slope),
        "u95_volts_per_k": COVERAGE_95 * float(np.sqrt(covariance[0, 0])),
        "offset_v": float(offset_v),
        "worst_residual_v": worst_v,
    }
    gap = abs(float(slope) / fit["volts_per_k"] - 1)
    values["face_u95"] = float(np.hypot(values["face_u95"], gap))
    if worst_v > _LINE_TOLERANCE * np.ptp(line.signal_v):
        fit["warnings"].append("The steady points are not on a line; let each settle for longer.")
    if gap > _LINE_TOLERANCE:
        fit["warnings"].append(f"The line and the step differ by {gap:.0%} in volts per kelvin.")


def _add_block(
    block: Block, element: Rational | Layered, values: dict[str, Any], fit: dict[str, Any]
) -> None:
    """The constriction, fitted together with the block's own contact resistance in m²K/kW."""

    def misses_mv(trial: Floats) -> Floats:
        sensor = Sensor(element, values["side_m"], (0.0, 0.0, 0.0), float(trial[0]))
        return 1e3 * _block_misses(sensor, block, trial[1] / 1e3)

    bounds = ([CONSTRICTIONS[0], 0.0], [CONSTRICTIONS[1], THICKEST_M2K_PER_W * 1e3])
    best = least_squares(misses_mv, [1.0, 0.5], "3-point", bounds)
    if not 1.01 * CONSTRICTIONS[0] < best.x[0] < 0.99 * CONSTRICTIONS[1]:
        raise InputError(
            f"--block: no constriction explains {block.name}; check that the step's face rise is "
            "not in °F, then --side, --power, both temperatures, and the block's --conductivity "
            "and --effusivity"
        )
    residuals = Residuals.of(misses_mv(best.x) / 1e3, block.signal_v)
    if residuals.pattern > _DISC_PATTERN:
        fit["warnings"] += _judged(residuals, "block's signal", block.name)
    fit["block"] = {"contact_m2k_per_w": float(best.x[1]) / 1e3, "residual_v": residuals.rms}
    values["constriction"] = float(best.x[0])
    sensor = Sensor(element, values["side_m"], (0.0, 0.0, 0.0), values["constriction"])
    false_slope = _false_slope_share(sensor, block)
    values["constriction_u95"] = float(np.hypot(_widened(_BLOCK_U95, residuals), false_slope))


def _false_slope_share(sensor: Sensor, block: Block) -> float:
    """The error in the constriction that explains the slope which the sensor reads in its block.

    The block has none, but a real face is not an evenly heated disc, and a check leaves the
    surface free as well as the contact. The same misfit will be read as slope in a food.
    """
    curve = SignalCurve(block.times_s.tolist(), block.signal_v.tolist())
    response = Response(sensor, block.conductivity, block.effusivity, curve.times_s)
    fit = SignalFit(Search(response, curve))
    return abs(fit.slope / fit.shift(fit.change("constriction"))[SLOPE])


def _judged(residuals: Residuals, name: str, file: str) -> list[str]:
    """A warning if the residuals hold a pattern, and a refusal if it is gross."""
    if residuals.pattern > _WORST_MISFIT:
        raise InputError(
            f"{file}: no sensor fits the {name}: it is off by {residuals.pattern:.0%}; "
            "check that time counts from the start and that nothing moved, and record it again"
        )
    if residuals.are_noise:
        return []
    return [
        f"The residuals of the {name} are not noise: a pattern of {residuals.pattern:.2%} "
        "remains. The intervals are widened for it."
    ]


def _widened(u95: float, residuals: Residuals) -> float:
    return float(np.hypot(u95, _PATTERN_TO_U95 * residuals.pattern))


def _summary(candidate: Candidate, best: Candidate) -> dict[str, object]:
    return {
        "name": candidate.name,
        "signal_residual_v": candidate.signal.rms,
        "face_residual_k": candidate.face.rms,
        "residuals_are_noise": candidate.signal.are_noise and candidate.face.are_noise,
        "score": candidate.score - best.score,
    }
