"""A recording's conditions, such as its power, which `corecast record` repeats down a column."""

import numpy as np

from host.reading.log import Log
from host.reading.numbers import read_numbers
from shared_models.errors import InputError
from shared_models.fields import Quantity, Settings


def carried(log: Log, heading: str) -> float | None:
    """The one value under this heading, or None if the column is missing or varies."""
    headings = [_letters(each.text) for each in log.table.headings]
    columns = [at for at, each in enumerate(headings) if each == _letters(heading)]
    if not columns:
        return None
    numbers = np.concatenate([read_numbers(log.table, at)[0] for at in columns])
    values = np.unique(numbers[~np.isnan(numbers)])
    if len(values) != 1:
        log.table.note(f"{heading} is not one value throughout, so it was not used.")
        return None
    return float(values[0])


def condition(log: Log, heading: str, field: Quantity, flag: str | None) -> float:
    """The file's own value of `field`, which was measured, or else that of its flag."""
    own, label, show = carried(log, heading), f"--{field.name}", field.dimension.show
    given = None if flag is None else Settings({field.name: flag}, [field], "--")[field.name]
    if own is None:
        if given is None:
            raise InputError(f"{label} is missing: {field.about}, which {log.path} does not state")
        return float(given)
    try:
        field.read(own)
    except InputError as error:
        raise InputError(f"{log.path}, column {heading}: {error}") from None
    if given is not None and show(given) != show(own):
        log.table.note(f"Used the file's own {heading}, {show(own)}, not {label} {show(given)}.")
    return own


def _letters(heading: str) -> str:
    """A key that is the same for power_w and "Power (W)", but differs for another unit."""
    return "".join(filter(str.isalnum, heading.casefold()))
