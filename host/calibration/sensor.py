"""Fitting a thermometer's offset and gain to reference temperatures."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from host.calibration.repeats import RunReadings
from host.reading import Log
from shared_models.coefficients import CoefficientSet
from shared_models.correction import GAINS, METHOD, OFFSETS_K
from shared_models.errors import InputError

LEAST_SPAN_K = 10.0  # Over a smaller span, a gain would mostly be the references' own error.
MOST_RESIDUAL_K = 0.5

_MOST_DRIFT_K = 0.2
_MOST_SCATTER_K = 0.5
_FEWEST_READINGS = 4


class Point(NamedTuple):
    reading_c: float
    reference_c: float


def read_steady(log: Log, sensor: str | None) -> tuple[float, RunReadings]:
    """The mean of a record's later half, and all of it, without any correction that it had."""
    path = log.path
    name = sensor or "reading"
    if log.has(f"{name} uncorrected"):
        name += " uncorrected"
    try:
        times_s, readings_c = log.sound(log.temperature_c(name, sole=sensor is None))
    except InputError as error:
        if sensor or log.has(name) or "no column" not in str(error):
            raise
        raise InputError(f"{path} has several columns; name one, as in --sensor top") from None
    if readings_c.size < _FEWEST_READINGS:
        raise InputError(f"{path} has {readings_c.size} readings; record for half a minute")
    later_c = readings_c[readings_c.size // 2 :]
    before_c, after_c = np.array_split(later_c, 2)
    if abs(after_c.mean() - before_c.mean()) > _MOST_DRIFT_K or later_c.std() > _MOST_SCATTER_K:
        raise InputError(
            f"{path} ends unsteady, between {later_c.min():.2f} and {later_c.max():.2f} °C; "
            "stir the bath, let the sensor settle, and record again"
        )
    return float(later_c.mean()), RunReadings(path.name, times_s, {0: readings_c})


def calibrate(points: Sequence[Point]) -> CoefficientSet:
    """Least squares of reference = gain · reading + offset. Close points fit the offset alone."""
    readings_c, references_c = np.array(points).T
    fits_gain = np.ptp(references_c) >= LEAST_SPAN_K and np.ptp(readings_c) > 0
    gain = float(np.polyfit(readings_c, references_c, 1)[0]) if fits_gain else 1.0
    offset_k = float(np.mean(references_c - gain * readings_c))
    if not (GAINS[0] <= gain <= GAINS[1] and OFFSETS_K[0] <= offset_k <= OFFSETS_K[1]):
        cause = "check the units, and the thermocouple's type and polarity"
        for name, (ours, theirs) in {
            "readings": (readings_c, references_c),
            "true temperatures": (references_c, readings_c),
        }.items():
            if np.abs(ours - (1.8 * theirs + 32)).max() < OFFSETS_K[1]:
                cause = f"the {name} look like °F, so write them like 32.4F, or give --unit F"
        raise InputError(
            f"a gain of {gain:.3f} and an offset of {offset_k:+.1f} K are too much for a sound "
            f"sensor; {cause}"
        )
    residuals_k = gain * readings_c + offset_k - references_c
    if (worst_k := np.abs(residuals_k).max()) > MOST_RESIDUAL_K:
        raise InputError(
            f"the points disagree by {worst_k:.2f} K, over the limit of {MOST_RESIDUAL_K:g} K; "
            "look for a typing error, or repeat them"
        )
    rows = [
        {**point._asdict(), "residual_k": round(float(residual_k), 4) + 0.0}
        for point, residual_k in zip(points, residuals_k, strict=True)
    ]
    values = {"offset_k": round(offset_k, 4), "gain": round(gain, 6)}
    return CoefficientSet(METHOD, 1, values, {"gain_fitted": bool(fits_gain), "points": rows})
