"""Setting aside what would teach the wrong thing, each with its reason."""

from collections import Counter
from collections.abc import Sequence
from statistics import median

import numpy as np
from scipy.stats import median_abs_deviation

from host.instruments.cooling.teaching.examples import Reading
from host.instruments.cooling.teaching.regression import LeftOut
from shared_models.commands import PROBE_READINGS_C
from shared_models.errors import InputError

FEWEST_READINGS = 12
_MOST_WRONG = 0.2
_LEAST_RANGE_K = 2.0
_FAR_K = 30.0  # No piece that looks like the others is this far from the median reading.
# A reading is plainly wrong when it is off by both so many standard deviations and so many kelvin.
# A cold one may be a true warning, so it takes more, and short of that it widens the interval.
_TOO_WARM, _TOO_COLD = (4.0, 4.0), (6.0, 8.0)

COLDER_THAN_IT_LOOKED = "It is {:.1f} K colder than the piece looked."


def set_aside_impossible(readings: Sequence[Reading]) -> None:
    low_c, high_c = PROBE_READINGS_C
    in_use = [reading for reading in readings if not reading.aside]
    possible_c = [reading.probe_c for reading in in_use if low_c <= reading.probe_c <= high_c]
    if 2 * len(possible_c) < len(in_use):
        raise InputError(
            f"most readings are outside {low_c:g} to {high_c:g} °C, such as "
            f"{max(reading.probe_c for reading in in_use):g}; for °F, give --unit F"
        )
    for reading in in_use:
        if not low_c <= reading.probe_c <= high_c:
            reading.aside = f"No food from an oven reads {reading.probe_c:g} °C; was it in °F?"
        elif abs(reading.probe_c - median(possible_c)) > _FAR_K:
            reading.aside = f"It is over {_FAR_K:g} K from the usual reading."


def set_aside_worst(readings: Sequence[Reading], left_out: LeftOut) -> bool:
    """Set aside only the worst readings, since each skews the rest. True if there were any."""
    scatter_k = float(median_abs_deviation(left_out.scores_k, scale="normal"))
    deviations, least_k = np.where(left_out.errors_k[:, None] > 0, _TOO_COLD, _TOO_WARM).T
    wrongness = np.abs(left_out.scores_k) / np.maximum(deviations * scatter_k, least_k)
    worst = np.flatnonzero(wrongness > max(1.0, 0.7 * wrongness.max()))
    for at in worst.tolist():
        error_k = left_out.errors_k[at]
        readings[at].aside = (
            COLDER_THAN_IT_LOOKED.format(error_k)
            if error_k > 0
            else f"It is {-error_k:.1f} K warmer than the piece looked; the probe may have missed."
        )
    return bool(worst.size)


def refuse_too_few(readings: Sequence[Reading]) -> None:
    reasons = Counter(reading.aside for reading in readings if reading.aside)
    usable = len(readings) - reasons.total()
    if usable >= FEWEST_READINGS:
        return
    message = (
        f"only {usable} of {len(readings)} readings can be used, and {FEWEST_READINGS} are needed"
    )
    if not reasons:
        raise InputError(f"{message}; probe more pieces, about 40 in all")
    ((reason, count),) = reasons.most_common(1)
    first = next(reading.name for reading in readings if reading.aside == reason)
    raise InputError(f"{message}. Of {count}, the first being {first}: {reason}")


def refuse_all_alike(probes_c: Sequence[float]) -> None:
    """Readings that are all alike would give a narrow interval that says nothing of cold pieces."""
    if max(probes_c) - min(probes_c) < _LEAST_RANGE_K:
        raise InputError(
            f"all readings lie within {min(probes_c):.1f} to {max(probes_c):.1f} °C, which teaches "
            "nothing; check the probe and the column that was read, and probe some colder pieces"
        )


def refuse_too_many_wrong(wrong: int, count: int) -> None:
    if wrong > _MOST_WRONG * count:
        raise InputError(
            f"{wrong} of {count} readings do not go with how their pieces looked; check that each "
            "was taken in the piece that it names, in its thickest part and at the probe's delay"
        )
