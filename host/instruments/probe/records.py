"""A probe's record, from a user's table."""

from host.reading import Log
from host.reading.conditions import carried, condition
from shared_models.errors import InputError
from shared_models.fields import Quantity
from shared_models.probe.settings import HEATER_FIELDS
from shared_models.units import FRACTION, TEMPERATURE_DIFFERENCE

ROLES = ("temperature", "rise")
HEATER_ON = "It must be the moment when the heater went on"
HEATER = "the heater; a column power_w replaces --power"
REFERENCE_U95 = Quantity("reference_u95", "of the references' properties", FRACTION, (0, 0.1), 0.01)

(_POWER,) = (each for each in HEATER_FIELDS if isinstance(each, Quantity) and each.name == "power")


def power_of(log: Log, flag: str | None) -> float:
    return condition(log, "power_w", _POWER, flag)


def start_c(log: Log) -> float | None:
    """The sample's temperature before the heating, if the table tells it."""
    if log.has("rise"):
        return carried(log, "baseline_c")
    return float(log.sound(log.temperature_c("temperature", sole=True))[1][0])


def read_record(log: Log) -> tuple[list[float], list[float]]:
    """Times since the heater went on, and the rise above the baseline.

    A table holds either the rise, or temperatures whose baseline is their mean up to time 0.
    """
    if log.has("rise"):
        times_s, rise_k = log.sound(log.column("rise", TEMPERATURE_DIFFERENCE))
        return times_s.tolist(), rise_k.tolist()
    times_s, readings_c = log.sound(log.temperature_c("temperature", sole=True))
    baseline_c = readings_c[times_s <= 0]
    if not baseline_c.size:
        raise InputError(
            f"{log.path} has no column called rise, and no reading at or before time 0 to rise "
            "from; name the column rise_k, or start the record before the heater"
        )
    return times_s.tolist(), (readings_c - baseline_c.mean()).tolist()
