"""Whether a record's misfit is the logger's and the room's, or the sample's own."""

import math

from shared_models.numerics.regression import SingularError, gains
from shared_models.numerics.vectors import dot
from shared_models.probe import screening
from shared_models.probe.averages import Averages

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_SPANS, _SKIPPED, _TERMS = 20, 4, 5
_MOST_EXCESS = 2.5  # White noise exceeds it in 1 record of 250.


def is_steady(
    times_s: "Sequence[float]", rise_k: "Sequence[float]", heating_s: float | None
) -> bool:
    """Whether the last four fifths of the heating are a quartic in ln t, to within the noise.

    A wall bends the curve smoothly, and passes. A logger that wanders does not.
    """
    late = Averages(screening.noise_k(rise_k))
    first, end = screening.heated_span(times_s, heating_s)
    for span in range(_SKIPPED, _SPANS):
        start, stop = [first + (end - first) * at // _SPANS for at in (span, span + 1)]
        late.add(times_s[start:stop], rise_k[start:stop])
    logs = [math.log(time_s / late.times_s[_SKIPPED]) for time_s in late.times_s]
    columns = [[log**power for log in logs] for power in range(_TERMS)]
    try:
        terms = [dot(row, late.rise_k) for row in gains(columns, [1.0] * len(logs))]
    except SingularError:
        return False
    misses = late.standardised([k - dot(terms, row) for k, row in zip(late.rise_k, zip(*columns))])
    return dot(misses, misses) < _MOST_EXCESS * (len(misses) - _TERMS)


def late_bend(excess_k: float) -> str:
    """In words, why a curve ends this far above the food that explains its first part."""
    if excess_k < 0:
        seen = "levels off early: the sample is too small, or it flows, or is cooling"
    else:
        seen = "climbs too fast late on: the sample is too small and insulated, or is warming"
    return f"The curve {seen}. Use a larger sample, at a steady temperature."


def early_only(excess_k: float, until_s: float) -> str:
    return f"{late_bend(excess_k)} Any figures are from the first {until_s:.0f} s alone."
