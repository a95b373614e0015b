"""Calibrating a point probe: how it departs from its design, from records in known materials."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from host.calibration.questions import FAHRENHEIT, is_near
from host.calibration.repeats import RunReadings, refuse_repeats
from host.instruments.probe.design import REFERENCES, Design, design_from
from host.instruments.probe.fit_table import fit_table
from host.instruments.probe.simulator import Simulator
from host.reading.numbers import Floats
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.probe import Calibration, Estimator, Probe, screening
from shared_models.probe.calibration import DEPARTURES, METHOD, MODEL_ERRORS, uncalibrated
from shared_models.probe.point_fit import PointFit
from shared_models.probe.point_model import ERRORS, PointModel, RiseCurve
from shared_models.probe.point_paper import straight_line
from shared_models.probe.point_published import TABLE
from shared_models.probe.point_table import CONDUCTIVITY, CONTACT, HEAT_CAPACITY
from shared_models.probe.steadiness import is_steady
from shared_models.verdict import COVERAGE_95

_SHORTEST_S = 100.0
_USUAL_RISE = 1.15  # The factor within which a probe rises as its design does.
_MOST_EXCESS = 2.0
_MOST_DEVIATIONS = 4.0
# Liquids wet the probe, which leaves as contact only a sheath: 0.3 mm of steel, or none.
_WET_SIGMA_M2K_PER_W = 2e-5
_SHARED = len(DEPARTURES) + 2 * len(REFERENCES)
# A probe may be built closely, ordinarily or loosely to its design. The records choose which.
_TOLERANCE_SCALES = (0.3, 1.0, 2.5)


class Reference(NamedTuple):
    """A record in one of the `REFERENCES`."""

    name: str
    material: str
    times_s: list[float]
    rise_k: list[float]
    power_w: float | None = None  # If given, it replaces the probe's power.


class _Solution(NamedTuple):
    ln_evidence: float
    departures: Floats
    covariance: Floats


def calibrate(
    design: Design, probe: Probe, references: Sequence[Reference], reference_u95: float
) -> CoefficientSet:
    """The set for a probe built to `design`, whose references are known to `reference_u95`."""
    refuse_repeats([RunReadings(each.name, each.times_s, {0: each.rise_k}) for each in references])
    for reference in references:
        _screen(probe, reference)
    table = TABLE if design == design_from({}) else fit_table(design)
    values = uncalibrated(table, _clearance_m(design))
    solved = _solve(_checked(values), probe, references, reference_u95)
    if not solved:
        raise InputError(_likely_slip(design, probe, references))
    found, values["model_error"] = solved
    variances, axes = np.linalg.eigh(found.covariance)
    spread = (axes * np.sqrt(variances)) @ axes.T
    names = [name for name, _ in DEPARTURES]
    values |= dict(zip(names, found.departures.tolist(), strict=True))
    values["spread"] = ((spread + spread.T) / 2).tolist()
    for reduction in ("slope", "r2"):
        values[f"{reduction}_radius_m"] = _mean_radius_m(probe, references, reduction)
    u95 = COVERAGE_95 * np.linalg.norm(spread, axis=1)
    estimator = Estimator(Probe(probe.settings, _checked(values)))
    fit = {
        "u95": dict(zip(names, u95.tolist(), strict=True)),
        "references": [_replay(estimator, reference) for reference in references],
    }
    return CoefficientSet(METHOD, 1, values, fit)


def _solve(
    design: Calibration, probe: Probe, references: Sequence[Reference], reference_u95: float
) -> tuple[_Solution, float] | None:
    """The best departures, under the least model error that explains the records."""
    for model_error in MODEL_ERRORS:
        curves = [_curve(design, probe, reference, model_error) for reference in references]
        problem = _Problem(design, probe, references, curves, reference_u95)
        if solutions := list(filter(None, map(problem.solve, _TOLERANCE_SCALES))):
            return max(solutions, key=lambda found: found.ln_evidence), model_error
    return None


def _likely_slip(design: Design, probe: Probe, references: Sequence[Reference]) -> str:
    """Name the likely mistake, by comparing each record's last heated rise with the design's."""
    simulator = Simulator(design)
    responses = {name: simulator.response(food, 0.0) for name, food in REFERENCES.items()}
    for each in references:
        last = int(np.searchsorted(each.times_s, probe.heating_s or np.inf, "right")) - 1
        when_s, power_w = np.array(each.times_s[last : last + 1]), each.power_w or probe.power_w
        ratios = {
            name: each.rise_k[last] / float(response.rise_k(when_s, power_w, np.inf)[0])
            for name, response in responses.items()
        }
        ratio = ratios.pop(each.material)
        if is_near(ratio, 1, _USUAL_RISE):
            continue
        causes = [f"it is in {name}" for name in ratios if is_near(ratios[name], 1, _USUAL_RISE)]
        if is_near(ratio, FAHRENHEIT, _USUAL_RISE):
            causes.append("its readings are in °F and need --unit F")
        likely = f"probably {' or '.join(causes)}" if causes else "check --power and --design"
        return (
            f"no probe near this design gives {each.name}, which rises {ratio:.2g} times as far "
            f"as {each.material} should; {likely}"
        )
    return (
        f"no probe near this design gives {' and '.join(each.name for each in references)}; "
        "check --power, that each file is named for its material, and --design"
    )


def _curve(
    design: Calibration, probe: Probe, reference: Reference, model_error: float
) -> RiseCurve:
    """A logger's wander goes with its record, so that it is not taken for the probe's own build."""
    curve = RiseCurve(reference.times_s, reference.rise_k, probe.heating_s, model_error)
    if not is_steady(reference.times_s, reference.rise_k, probe.heating_s):
        curve.wander = PointFit(
            design, curve, reference.power_w or probe.power_w, *_sigmas(probe)
        ).wander()
    return curve


class _Problem:
    """The least-squares problem, whose unknowns are in standard deviations.

    They are the probe's departures, each material's conductivity and heat capacity, and each
    record's contact and errors.
    """

    def __init__(
        self,
        design: Calibration,
        probe: Probe,
        references: Sequence[Reference],
        curves: Sequence[RiseCurve],
        reference_u95: float,
    ) -> None:
        table = design.values["table"]
        self._models = [
            PointModel(table, curve, reference.power_w or probe.power_w, *_sigmas(probe))
            for reference, curve in zip(references, curves, strict=True)
        ]
        self._materials = [list(REFERENCES).index(each.material) for each in references]
        self._reference_sigma = reference_u95 / COVERAGE_95

    def solve(self, scale: float) -> _Solution | None:
        """The best departures, unless they explain too little. The evidence is Laplace's."""
        # However well the probe is made, its sensor's exact place is hard to know.
        sigmas = np.array([sigma * scale for _, sigma in DEPARTURES[:-1]] + [DEPARTURES[-1][1]])
        start = np.zeros(_SHARED + (1 + ERRORS) * len(self._models))
        found = least_squares(self._residuals, start, max_nfev=40, args=(sigmas,))
        excess = 2 * found.cost / sum(len(model.curve.times_s) for model in self._models)
        if excess > _MOST_EXCESS or np.abs(found.x).max() > _MOST_DEVIATIONS:
            return None
        slopes, count = np.asarray(found.jac, float), len(sigmas)
        information = slopes.T @ slopes
        covariance = np.linalg.inv(information)[:count, :count] * np.outer(sigmas, sigmas)
        ln_evidence = -found.cost - np.linalg.slogdet(information)[1] / 2
        return _Solution(ln_evidence, found.x[:count] * sigmas, covariance * max(excess, 1.0))

    def _residuals(self, unknowns: Floats, sigmas: Floats) -> Floats:
        count = len(sigmas)
        departures = (unknowns[:count] * sigmas).tolist()
        errors = unknowns[count:_SHARED].reshape(-1, 2) * self._reference_sigma
        foods = np.array(list(REFERENCES.values())) * np.exp(errors - departures[1:3])
        records = unknowns[_SHARED:].reshape(len(self._models), -1).tolist()
        parts = [unknowns[:_SHARED]]
        for model, material, own in zip(self._models, self._materials, records, strict=True):
            conductivity, capacity = foods[material]
            place = [CONDUCTIVITY.coordinate(conductivity), HEAT_CAPACITY.coordinate(capacity)]
            place.append(CONTACT.coordinate(max(own[0], -10) * _WET_SIGMA_M2K_PER_W))
            parts.append(np.array([own[0], *model.residuals(place + own[1:], departures)]))
        return np.concatenate(parts)


def _sigmas(probe: Probe) -> list[float]:
    return [probe.settings[name] / COVERAGE_95 for name in ("power_u95", "drift_u95")]


def _checked(values: dict[str, object]) -> Calibration:
    return Calibration(CoefficientSet(METHOD, 1, values))


def _screen(probe: Probe, reference: Reference) -> None:
    if fault := screening.unusable(reference.times_s, reference.rise_k, probe.heating_s):
        raise InputError(f"{reference.name}: {fault}")
    heated_s = min(probe.heating_s or np.inf, reference.times_s[-1])
    if heated_s < _SHORTEST_S or reference.times_s[0] > _SHORTEST_S / 10:
        raise InputError(
            f"{reference.name} shows heating from {max(reference.times_s[0], 0):g} to "
            f"{heated_s:g} s; record from time 0, heater on, to {_SHORTEST_S:g} s or more"
        )


def _clearance_m(design: Design) -> float:
    above_m = design.immersion_m - design.filler_length_m / 2
    return min(design.sample_radius_m, above_m, design.sample_height_m - above_m)


def _radius_m(probe: Probe, reference: Reference, reduction: str) -> float | None:
    _, material, times_s, rise_k, power_w = reference
    span = screening.heated_span(times_s, probe.heating_s)
    line = straight_line(reduction, times_s, rise_k, span, screening.noise_k(rise_k))
    conductivity = REFERENCES[material].conductivity_w_per_m_k
    return line.radius_m(power_w or probe.power_w, conductivity) if line else None


def _mean_radius_m(probe: Probe, references: Sequence[Reference], reduction: str) -> float | None:
    """The paper's mean of glycerol's and agar's effective radius (Eq. 20)."""
    means_m = []
    for material in REFERENCES:
        radii_m = [_radius_m(probe, r, reduction) for r in references if r.material == material]
        if not any(radii_m):
            return None
        means_m.append(fmean(filter(None, radii_m)))
    return fmean(means_m)


def _replay(estimator: Estimator, reference: Reference) -> dict[str, Any]:
    """The calibrated probe's result for a reference record."""
    result = estimator.estimate(reference.times_s, reference.rise_k, power_w=reference.power_w)
    if "conductivity" not in result.values:
        raise InputError(f"{reference.name}: {result.reasons[0]}")
    known = REFERENCES[reference.material]
    diffusivity = result.values.get("diffusivity")
    return {
        "name": reference.name,
        "material": reference.material,
        "power_w": result.power_w,
        "conductivity_error": result.values["conductivity"] / known.conductivity_w_per_m_k - 1,
        "diffusivity_error": diffusivity and diffusivity / known.diffusivity_m2_per_s - 1,
        "residual_k": result.residual_k,
        "slope_radius_m": _radius_m(estimator.probe, reference, "slope"),
        "r2_radius_m": _radius_m(estimator.probe, reference, "r2"),
    }
