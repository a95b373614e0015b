"""How the interval narrows as readings come in."""

from collections.abc import Sequence

import numpy as np

from host.instruments.cooling.teaching.examples import from_recordings
from host.instruments.cooling.teaching.lanes import lane_offsets
from host.instruments.cooling.teaching.regression import leave_out
from host.reading.numbers import Floats

FIRST_COUNT = 6
_MOST_POINTS = 10


def narrowing(csv_texts: Sequence[str]) -> list[tuple[int, float]]:
    """Readings so far, and the half-width that they give, from a lesson's recordings in order.

    It is quick because it simulates nothing, so the fit itself usually ends a little narrower.
    """
    if len(csv_texts) < FIRST_COUNT:
        return []
    examples = from_recordings((f"reading {at}", text) for at, text in enumerate(csv_texts, 1))
    if len(examples.pieces) < FIRST_COUNT:
        return []
    features = np.array([piece.features for piece in examples.pieces])
    across_m = np.array([piece.across_m for piece in examples.pieces])
    features -= lane_offsets(features, across_m, across_m).own
    probes_c = np.array([reading.probe_c for reading in examples.readings if not reading.aside])
    size = features.shape[1]
    return half_widths(features, probes_c, np.zeros(size), np.zeros((size, size)))


def half_widths(
    features: Floats, probes_c: Floats, slopes: Floats, covariance: Floats
) -> list[tuple[int, float]]:
    """The interval's half-width for growing counts of readings, up to all of them."""
    points = []
    for count in np.unique(np.linspace(FIRST_COUNT, len(probes_c), _MOST_POINTS).astype(int)):
        left_out = leave_out(features[:count], probes_c[:count], slopes, covariance)
        points.append((int(count), round(float(np.median(left_out.u95_k)), 2)))
    return points
