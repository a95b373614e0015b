"""Noticing a run that is given twice, in any form. It would wrongly narrow the intervals.

A copy may be in another unit or format, rounded, thinned, cut at either end, or on another clock.
So two runs are slid along each other. They are one run if somewhere they agree to within their
rounding, or far better than their own noise allows. Two real runs do neither, however alike.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from host.reading.numbers import Floats
from shared_models.errors import InputError
from shared_models.units import ZERO_C_K

# The gain and offset between a file's readings and their copy's, if one did not state its unit:
# the same, °F, a rise in °F, and kelvin.
_FORWARD = ((1.8, 32.0), (1.8, 0.0), (1.0, ZERO_C_K))
_SCALES = ((1.0, 0.0), *_FORWARD, *((1 / gain, -offset / gain) for gain, offset in _FORWARD))
_ANCHORS, _MOST_SHIFTS, _PROBES, _TRIED = 6, 300, 24, 2
_FEWEST_ROWS = 12
_FEWEST_CHANGES = 8  # Readings that hold still agree by chance.
_CHANGES_A_MISS = 20  # A copy may have had a few cells mended.
_WITHIN_NOISE = 0.5  # Independent noise would make this √2.
_SAME_MOMENT = 0.3  # Two times are one if they differ by this share of the time between readings.


class RunReadings(NamedTuple):
    """`readings` has a column for each sensor, under a key that is the same in every run."""

    name: str
    times_s: ArrayLike
    readings: Mapping[Hashable, ArrayLike]


class _Table(NamedTuple):
    """`steps` and `noises` are each column's resolution and standard deviation."""

    times_s: Floats
    values: Floats
    steps: Floats
    noises: Floats

    def scaled(self, gain: float, offset: float) -> "_Table":
        return _Table(self.times_s, gain * self.values + offset, *(gain * at for at in self[2:]))

    def only(self, columns: list[int]) -> "_Table":
        return _Table(self.times_s, *(each[..., columns] for each in self[1:]))

    @property
    def interval_s(self) -> float:
        return float(np.ptp(self.times_s)) / (len(self.times_s) - 1)


def refuse_repeats(runs: Sequence[RunReadings]) -> None:
    tables = [(run, _table(run)) for run in runs if np.size(run.times_s) >= _FEWEST_ROWS]
    for (first, ours), (second, theirs) in combinations(tables, 2):
        shared = [key for key in first.readings if key in second.readings]
        pair = (
            table.only([list(run.readings).index(key) for key in shared])
            for run, table in ((first, ours), (second, theirs))
        )
        if shared and _is_one_run(*sorted(pair, key=lambda table: table.interval_s)):
            raise InputError(
                f"{second.name} repeats {first.name}: both hold the same readings, which would "
                "count twice and make the calibration look surer than it is; give each run once"
            )


def noise_of(readings: Floats) -> float:
    """From second differences, in which a smooth curve cancels and noise grows by √6."""
    return float(np.median(np.abs(np.diff(readings, 2))) / 0.6745 / np.sqrt(6))


def _table(run: RunReadings) -> _Table:
    columns = [np.asarray(column, float) for column in run.readings.values()]
    steps, noises = (np.array([*map(measure, columns)]) for measure in (_step, noise_of))
    return _Table(np.asarray(run.times_s, float), np.column_stack(columns), steps, noises)


def _step(readings: Floats) -> float:
    """The resolution. One that was converted and rounded again is uneven, so this is its widest."""
    gaps = np.diff(np.unique(readings))
    return float(gaps[gaps < 1.9 * gaps.min()].max()) if gaps.size else 0.0


def _is_one_run(dense: _Table, sparse: _Table) -> bool:
    return any(
        _agree(dense, scaled, shift_s)
        for scaled in (sparse.scaled(*scale) for scale in _SCALES)
        for shift_s in _likely_shifts_s(dense, scaled)
    )


def _likely_shifts_s(dense: _Table, sparse: _Table) -> Iterator[float]:
    """The shifts in time that best lay a few rows of `sparse`, and their neighbours, on `dense`."""
    margins = (dense.steps + sparse.steps + sparse.noises) + 1e-12
    count = len(sparse.times_s)
    for anchor in np.linspace(0, count - 1, _ANCHORS).astype(int):
        near = np.flatnonzero(np.abs(dense.values[:, 0] - sparse.values[anchor, 0]) <= margins[0])
        gaps = (np.abs(dense.values[near] - sparse.values[anchor]) / margins).max(axis=1)
        near = near[np.argsort(gaps, kind="stable")[: min(np.sum(gaps <= 1), _MOST_SHIFTS)]]
        if not near.size:
            continue
        shifts_s = dense.times_s[near] - sparse.times_s[anchor]
        probes = np.unique(np.clip(anchor + _spread(count), 0, count - 1))
        rows, found = _rows_at(dense, sparse.times_s[probes] + shifts_s[:, None])
        misses = np.mean(((dense.values[rows] - sparse.values[probes]) / margins) ** 2, axis=2)
        scores = (np.sum(np.minimum(misses, 4) * found, axis=1) + 0.1) / found.sum(axis=1)
        yield from shifts_s[np.argsort(scores)[:_TRIED]].tolist()


def _spread(count: int) -> NDArray[np.int_]:
    """Row offsets either way, both near and far."""
    offsets = np.geomspace(1, count, _PROBES).astype(int)
    return np.concatenate([-offsets, [0], offsets])


def _rows_at(table: _Table, times_s: Floats) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """The row nearest to each time, and whether it was read at that time."""
    rows = np.searchsorted((table.times_s[1:] + table.times_s[:-1]) / 2, times_s)
    return rows, np.abs(table.times_s[rows] - times_s) <= _SAME_MOMENT * table.interval_s


def _agree(dense: _Table, sparse: _Table, shift_s: float) -> bool:
    rows, found = _rows_at(dense, sparse.times_s + shift_s)
    ours, theirs = dense.values[rows[found]], sparse.values[found]
    if len(ours) < _FEWEST_ROWS:
        return False
    changes = min(np.count_nonzero(np.diff(each, axis=0)) for each in (ours, theirs))
    gaps = np.abs(ours - theirs)
    # Two readings on one grid that differ by a step are not each other's rounding.
    misses = np.count_nonzero(gaps > 0.499 * (dense.steps + sparse.steps) + 1e-9)
    noises = np.minimum(dense.noises, sparse.noises)
    return bool(changes >= _FEWEST_CHANGES) and bool(
        misses * _CHANGES_A_MISS <= changes
        or np.all(np.sqrt(np.mean(gaps**2, axis=0)) < _WITHIN_NOISE * noises)
    )
