"""Which further readings would do most for a taught set."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from host.instruments.cooling.teaching.examples import Reading
from host.instruments.cooling.teaching.regression import LeftOut
from host.reading.numbers import Floats
from shared_models.commands import USUAL_READINGS
from shared_models.verdict import Limit

_ENOUGH_READINGS = 30
_EXTREME = 0.2  # The share of the pieces that count as large, small or cold ones.
_FEWEST_OF_A_KIND = 3
_NARROWEST_RANGE_K = 6.0
_LITTLE_EXPLAINED = 0.95


def on_readings(
    readings: Sequence[Reading], left_out: LeftOut, limit: Limit | None
) -> Iterator[str]:
    probes_c = left_out.estimates_c - left_out.errors_k
    if any(r.aside and r.piece and r.probe_c < probes_c.min() for r in readings):
        yield (
            "A reading that was set aside is colder than all the others. If it was right, check "
            "that the station withholds such pieces before you rely on this set."
        )
    if len(probes_c) < _ENOUGH_READINGS:
        yield (
            f"Probe {USUAL_READINGS - len(probes_c)} more pieces, thick, thin and cold ones: with "
            f"{len(probes_c)} readings the interval is wider than it need be."
        )
    if limit and np.sum(probes_c < limit.temperature_c) < _FEWEST_OF_A_KIND:
        yield (
            f"Probe cold pieces: fewer than {_FEWEST_OF_A_KIND} readings are under the limit of "
            f"{limit}. Turn the oven down for a few minutes, and keep that food back."
        )
    elif np.ptp(probes_c) < _NARROWEST_RANGE_K:
        yield (
            f"Probe cold pieces: all readings lie within {np.ptp(probes_c):.1f} K. Turn the oven "
            "down for a few minutes, and keep that food back."
        )
    if np.sqrt(np.mean(left_out.errors_k**2)) > _LITTLE_EXPLAINED * probes_c.std(ddof=1):
        yield (
            "The camera explains little of how the readings differ. Check that each belongs to its "
            "piece, and probe the thickest part at the same delay each time."
        )


def on_coverage(
    is_probed: NDArray[np.bool_],
    areas: Floats,
    estimates_c: Floats,
    across_m: Floats,
    lane_m: float,
) -> Iterator[str]:
    """The arrays are of all pieces. Those within `lane_m` of each other share a lane."""
    for kind, ranks in (("large, thick", -areas), ("small, thin", areas), ("cold", estimates_c)):
        extreme = ranks <= np.quantile(ranks, _EXTREME)
        if (count := np.sum(is_probed & extreme)) < min(_FEWEST_OF_A_KIND, extreme.sum()):
            yield f"Probe more {kind} pieces: only {count} of {extreme.sum()} such have a reading."
    apart_m = np.abs(across_m[:, None] - across_m[is_probed]).min(axis=1)
    if np.sum(apart_m > lane_m) >= _FEWEST_OF_A_KIND:
        yield (
            f"Probe pieces about {1e3 * across_m[apart_m.argmax()]:.0f} mm across the belt: none "
            "there has a reading, and an oven may be colder at one side."
        )
