"""A probe's record, from a user's table."""

from pathlib import Path

from host.reading import read_log
from shared_models.errors import InputError
from shared_models.units import TEMPERATURE_DIFFERENCE


def read_record(path: Path) -> tuple[list[float], list[float]]:
    """Times since the heater went on, and the rise above the baseline.

    A table holds either the rise, or temperatures whose baseline is their mean up to time 0.
    """
    log = read_log(path)
    if log.has("rise"):
        return log.times_s.tolist(), log.column("rise", TEMPERATURE_DIFFERENCE).tolist()
    readings_c = log.temperature_c("rise", sole=True)
    baseline_c = readings_c[log.times_s <= 0]
    if not baseline_c.size:
        raise InputError(
            f"{path} has no column called rise, and no reading at or before time 0 to rise from; "
            "name the column rise_k, or start the record before the heater"
        )
    return log.times_s.tolist(), (readings_c - baseline_c.mean()).tolist()
