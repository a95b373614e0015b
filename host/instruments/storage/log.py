"""All that a logger's file says of a stored food, as the samples that a `Watch` takes."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hardware.sensors.out_of_range import beyond_range_c
from host.instruments.storage.calibration.runs import air_column
from host.reading import Log
from host.reading.numbers import Floats
from host.reading.rows import ABSENT
from host.reading.scales import to_si
from shared_models.errors import quoted
from shared_models.holding import Watch
from shared_models.holding.cross_checks import SURROUNDINGS, take_sample
from shared_models.messages import Message
from shared_models.storage import Item
from shared_models.units import TEMPERATURE

_PLACES = {"surface": "top", "ambient": "air"} | {
    name: name for name in ("top", "bottom", "tray", "air", "core")
}
_AIR_NAMES = "room fridge refrigerator chiller cooler cabinet env environment"
_NAMING = "give --column air=NAME"
_CHILLED_F = 40.0


def heading_of(log: Log, channel: str) -> str:
    if channel == "top" and log.has("surface") and not log.has("top"):
        return "surface"
    return air_column(log) if channel == "air" else channel


class LogSamples:
    """`columns_c` go with the item's channels. Its other sensors only cross-check those."""

    def __init__(self, log: Log, item: Item) -> None:
        # A logger's only column serves by any name, unless that name says it is something else.
        sole = len(item.channels) == 1 and not any(map(log.has, _PLACES))
        used = [log.find(heading_of(log, name), TEMPERATURE, sole=sole) for name in item.channels]
        self._log, self._used = log, used
        self._cross_checks = {
            column: place
            for name, place in (_PLACES | dict.fromkeys(_AIR_NAMES.split(), "air")).items()
            for column in log.called(name)
            if column not in used and log.table.headings[column].may_be_temperature()
        }
        for column, heading in enumerate(log.table.headings):
            is_read = column in used or column in self._cross_checks
            if (heading.has_scale() or heading.names_temperature()) and not (
                is_read or heading.is_derived()
            ):
                log.table.note(f"Left out {quoted(heading.text)}; if it is the air, {_NAMING}.")
        self._values_c = {column: self._read(column) for column in [*used, *self._cross_checks]}
        # A row that has only other sensors is no missed sample, unless the log ends with it.
        is_due = np.any([_is_present(log, column) for column in used], axis=0)
        is_due[-1] = True
        self._rows = np.flatnonzero(is_due)
        self.times_s: Floats = (log.times_s - log.times_s[self._rows[0]])[self._rows]
        self.columns_c = [_finite(self._values_c[column][self._rows]) for column in used]

    def may_be_warm_in_fahrenheit(self) -> bool:
        """Whether readings with no unit need judging in °F too. Frozen or chilled ones do not."""
        return any(
            (_finite(values) > _CHILLED_F).any()
            for column, values in self._values_c.items()
            if not self._log.units[column]
        )

    def feed(self, watch: Watch, unit: str = "") -> Iterator[tuple[float, list[Message]]]:
        """Each sample's time and alerts. `unit` is for the columns that state none."""
        columns = [
            to_si(values[self._rows], TEMPERATURE, "" if self._log.units[column] else unit)
            for column, values in self._values_c.items()
        ]
        places = _distinct([*watch.estimator.item.channels, *self._cross_checks.values()])
        watch.pace_s, last_s = _pace_s(np.diff(self.times_s)), 0.0
        for row in zip(self.times_s, *columns, strict=True):
            time_s, *sample_c = map(float, row)
            readings_c = dict(zip(places, sample_c, strict=True))
            yield time_s, take_sample(watch, time_s - last_s, readings_c)
            last_s = time_s

    def _read(self, column: int) -> Floats:
        """The column in °C, which is infinite where the logger says that it is out of range."""
        log = self._log
        values_c, cells = log.values(column, TEMPERATURE), log.table.cells(column)
        if column in self._used:
            log.refuse_if_dead(column, values_c)
        values_c[log.faults[column]] = [beyond_range_c(cells[row]) for row in log.faults[column]]
        if self._cross_checks.get(column) not in SURROUNDINGS:
            return values_c
        # Where each sensor has rows of its own, the last reading stands until the next.
        latest = np.maximum.accumulate(np.arange(len(cells)) * _is_present(log, column))
        return np.asarray(values_c[latest])


def _is_present(log: Log, column: int) -> NDArray[np.bool_]:
    return np.array([cell != ABSENT for cell in log.table.cells(column)])


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)


def _distinct(places: list[str]) -> list[str]:
    """
    >>> _distinct(["air", "core", "air"])
    ['air', 'core', 'air 2']
    """
    counts = [places[: at + 1].count(place) for at, place in enumerate(places)]
    return [f"{place} {n}" if n > 1 else place for place, n in zip(places, counts, strict=True)]


def _pace_s(steps_s: Floats) -> float:
    """The step of a logger that keeps time, so that missing rows count as lost. Else 0.

    >>> _pace_s(np.array([60.0] * 30 + [900.0])), _pace_s(np.array([60.0, 400.0, 900.0]))
    (60.0, 0.0)
    """
    if not steps_s.size:
        return 0.0
    usual_s = float(np.median(steps_s))
    is_usual = np.abs(steps_s - usual_s) <= usual_s / 5
    keeps_time = is_usual.mean() >= 0.9 and steps_s[is_usual].sum() >= steps_s.sum() / 4
    return usual_s if keeps_time else 0.0
