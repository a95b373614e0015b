"""`corecast inspect`: how a file is read, before any method depends on it."""

import argparse
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from edge.console import add_output_flags, printable
from host.reading import Log, Reader, add_reading_flags
from host.reading.columns import temperature_columns
from host.reading.numbers import Floats
from shared_models.errors import InputError
from shared_models.units import NUMBER, TEMPERATURE

EXAMPLE = "corecast inspect fridge.csv --from '2025-04-01 23:45' --to 00:15"
_SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a logger's file: CSV, other text, or xlsx")
    add_reading_flags(parser, ["temperature"])
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    reader = Reader(args)
    document = _inspect(reader.read(args.file))
    reader.answer(document, _describe(document))
    return 0


def _inspect(log: Log) -> dict[str, Any]:
    table, channels = log.table, _channels(log)
    sampled = np.isfinite(list(channels.values() or [_other_readings(log)])).any(axis=0)
    rows = np.flatnonzero(sampled)
    times_s = log.times_s[rows]
    steps_s = np.diff(times_s) if len(rows) > 1 else np.zeros(1)
    others = [at for at in range(len(table.headings)) if at not in (*channels, *log.time_columns)]
    return {
        "samples": len(rows),
        "duration_s": round(float(times_s[-1] - times_s[0]), 6),
        "step_s": round(float(np.median(steps_s)), 6),
        "longest_step_s": round(float(steps_s.max()), 6),
        "start": _written(log, rows[0]),
        "end": _written(log, rows[-1]),
        "channels": [_channel(log, column, values_c) for column, values_c in channels.items()],
        "time_columns": [table.name(column) for column in sorted(log.time_columns)],
        "other_columns": [table.name(column) for column in others],
        "encoding": table.form,
        "separator": None if table.form.startswith("xlsx") else _SEPARATORS[table.separator],
        "first_line": min(table.lines),
    }


def _channels(log: Log) -> dict[int, Floats]:
    """The temperatures that a method would accept. One dead sensor does not spoil the others."""
    chosen = log.table.chosen("temperature")
    columns = temperature_columns(log.table, log.readings()) if chosen is None else [chosen]
    channels, refusals = {}, []
    for column in columns:
        try:
            values_c = log.values(column, TEMPERATURE)
            log.refuse_if_dead(column, values_c)
            channels[column] = values_c
        except InputError as refusal:
            if column not in log.faults:
                raise
            refusals.append(refusal)
    if refusals and not channels:
        raise refusals[0]
    return channels


def _other_readings(log: Log) -> Floats:
    """A record without temperatures, such as a voltage's, still has samples."""
    for column in log.readings():
        values = log.values(column, NUMBER)
        log.refuse_if_dead(column, values)
        return values
    raise InputError(f"{log.path} has times but no readings, only {log.table.names()}")


def _channel(log: Log, column: int, values_c: Floats) -> dict[str, Any]:
    return {
        "name": log.table.name(column),
        "min_c": round(float(np.nanmin(values_c)), 6),
        "max_c": round(float(np.nanmax(values_c)), 6),
        "column": column + 1,
        "unit": log.units[column].upper() or None,
        "dropped": len(log.faults[column]),
    }


def _written(log: Log, row: int) -> str | None:
    if log.written_s is None or log.time_kind != "dates":
        return None
    moment = datetime(1970, 1, 1) + timedelta(seconds=float(log.written_s[row]))
    return moment.isoformat(" ", "seconds")


def _describe(told: dict[str, Any]) -> Iterator[str]:
    separated = f", {told['separator']}-separated" if told["separator"] else ""
    yield f"Format   {told['encoding']}{separated}, readings from line {told['first_line']}"
    dates = f": {told['start']} to {told['end']}" if told["start"] else ""
    yield f"Time     {printable(' and '.join(told['time_columns']))}{dates}"
    yield (
        f"Samples  {told['samples']} over {_span(told['duration_s'])}, usually "
        f"{_span(told['step_s'])} apart and at most {_span(told['longest_step_s'])}"
    )
    if told["other_columns"]:
        yield f"Others   {printable('; '.join(told['other_columns']))}"
    yield "\nColumn  Lowest °C  Highest °C  Unit  Dropped  Name" if told["channels"] else ""
    for channel in told["channels"]:
        yield (
            f"{channel['column']:6}{channel['min_c']:11.2f}{channel['max_c']:12.2f}  "
            f"{channel['unit'] or '?':4}{channel['dropped']:9}  {printable(channel['name'])}"
        )


def _span(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.4g} s"
    return f"{seconds / 60:.4g} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
