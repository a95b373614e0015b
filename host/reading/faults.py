"""Numbers that loggers write in place of a reading."""

import numpy as np
from numpy.typing import NDArray

from host.reading.numbers import Floats

_ANY_CODES = (6999, 7999, 9999, 9999.9, 9999.99, 99999, 999999, 32767, 32768, 65535)
# These are codes as written, in any scale. -127 °C and -196.6 °F mean a DS18B20 that does not
# answer.
_TEMPERATURE_CODES = (-99, -99.9, -99.99, -127, -196.6, 888, 888.8, 888.88, 999, 999.9, 999.99)
# An open thermocouple reads as an end of type K's table, -270 or 1372 °C.
_BELIEVABLE_C = (-200.0, 1000.0)
# A DS18B20 reads the first at power-on, and the others are 16 bits of hundredths at full scale.
# Food can truly be this hot, so they count as faults only if they stand out.
_SUSPECTS_C = (85.0, 327.67, 655.35)
_LEAP_K = 10.0


def is_code(numbers: Floats) -> NDArray[np.bool_]:
    return np.isin(np.abs(numbers), _ANY_CODES)


def is_temperature_fault(numbers: Floats, values_c: Floats) -> NDArray[np.bool_]:
    """`numbers` are as written, and `values_c` the same in °C.

    >>> readings = np.array([85.0, 4.1, 4.2, -270.0, 60.0, 85.0, 90.0])
    >>> np.flatnonzero(is_temperature_fault(readings, readings)).tolist()
    [0, 3]
    """
    faults = np.isin(numbers, _TEMPERATURE_CODES) | is_code(numbers) | np.isnan(numbers)
    faults |= (values_c <= _BELIEVABLE_C[0]) | (values_c > _BELIEVABLE_C[1])
    for suspect_c in _SUSPECTS_C:
        suspects = np.abs(values_c - suspect_c) < 1e-6
        others = np.flatnonzero(~suspects & ~faults)
        if suspects.any() and others.size:
            rows = np.flatnonzero(suspects)
            faults[rows] = _stands_out(suspect_c, values_c[others], np.searchsorted(others, rows))
    return faults


def _stands_out(value_c: float, others_c: Floats, places: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Whether the value, put at `places`, is far off the course of its neighbours."""
    far_before_c, before_c, after_c, far_after_c = (
        others_c[np.clip(places + shift, 0, len(others_c) - 1)] for shift in (-2, -1, 0, 1)
    )
    leap_k = np.minimum(np.abs(value_c - before_c), np.abs(value_c - after_c))
    pace_k = np.maximum(np.abs(before_c - far_before_c), np.abs(far_after_c - after_c))
    between = (before_c - value_c) * (after_c - value_c) < 0
    return np.asarray(~between & (leap_k > np.maximum(_LEAP_K, 3 * pace_k)))
