"""The MAFF report's own ways to read a simple probe, which take the probe to be ideal."""

import math

from shared_models.numerics.regression import SingularError, gains
from shared_models.numerics.vectors import count_below, dot
from shared_models.probe.result import Result
from shared_models.probe.simple_record import Record
from shared_models.probe.simple_shapes import Shape

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_TYPICAL_M2_PER_S = 1e-7  # Eq. 4, which says what times are short and long.
_DISC_FOURIER = 0.02
_SERIES_FOURIER = 0.1
_NEEDLE_FOURIER = 5.0


def as_published(shape: Shape, reduction: str, record: Record, result: Result) -> None:
    flux = result.power_w / shape.area_m2
    try:
        found = _reduce(shape, reduction, record, flux)
    except (SingularError, ZeroDivisionError):
        found = {}
    if not found or min(found.values()) <= 0:
        result.reasons.append(
            "The record lacks the short or long times that the report's formula needs, "
            "or is too noisy for it; use the default method."
        )
        return
    if len(found) == 2:
        found["diffusivity"] = (found["conductivity"] / found["effusivity"]) ** 2
    for name, value in found.items():
        result.report(name, value)
    result.reasons.append("The published method has no interval and no checks.")


def rational(roots: "Sequence[float]", rise_k: "Sequence[float]") -> tuple[float, float]:
    """The first slope and the limit of a ratio of two polynomials in √t (Eqs. 15 and 16).

    The report's third order is lowered until the readings fix a ratio that has no pole.
    """
    for order in (3, 2, 1):
        powers = range(1, order + 1)
        above = [[root**power for root in roots] for power in powers]
        below = [[-rise * root**power for root, rise in zip(roots, rise_k)] for power in powers]
        try:
            terms = _coefficients(above + below, rise_k)
        except SingularError:
            continue
        if min(terms) > 0:
            return terms[0], terms[order - 1] / terms[-1]
    raise SingularError


def _reduce(shape: Shape, reduction: str, record: Record, flux: float) -> dict[str, float]:
    times_s, rise_k = record.times_s[: record.heated], record.rise_k[: record.heated]
    roots, tau_s = [math.sqrt(time_s) for time_s in times_s], shape.radius_m**2 / _TYPICAL_M2_PER_S
    line = 2 * flux / math.sqrt(math.pi)  # Eq. 9: rise = line·√t / effusivity.
    if shape.kind == "needle":  # Eq. 23.
        late = count_below(times_s, _NEEDLE_FOURIER * tau_s)
        logs = [math.log(time_s) for time_s in times_s[late:]]
        slope = _coefficients([logs, [1.0] * len(logs)], rise_k[late:])[0]
        return {"conductivity": flux * shape.radius_m / (2 * slope)}
    if shape.kind != "sphere":
        end = len(roots) if shape.kind == "plane" else count_below(times_s, _DISC_FOURIER * tau_s)
        return {"effusivity": line / _coefficients([roots[:end]], rise_k)[0]}
    if reduction == "series":  # Eq. 13, with one more term to take up what it leaves out.
        early = roots[: count_below(times_s, _SERIES_FOURIER * tau_s)]
        terms = _coefficients([[root**power for root in early] for power in (1, 2, 3)], rise_k)
        effusivity, heat_capacity = line / terms[0], -flux / (shape.radius_m * terms[1])
        return {"effusivity": effusivity, "conductivity": effusivity**2 / heat_capacity}
    slope, steady_k = rational(roots, rise_k)
    return {"effusivity": line / slope, "conductivity": flux * shape.radius_m / steady_k}


def _coefficients(columns: list[list[float]], rise_k: "Sequence[float]") -> list[float]:
    return [dot(row, rise_k) for row in gains(columns, [1.0] * len(columns[0]))]
