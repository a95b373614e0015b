"""Which of a result's temperatures its verdict rests on, and which one a probe can check."""

from collections.abc import Mapping
from typing import NamedTuple

from host.descriptor import Descriptor
from host.instruments import descriptor_of
from shared_models.holding.rules import RULES

_LARGEST = 1000.0


class Figure(NamedTuple):
    """The keys of a temperature and of its 95 % half-width in a result."""

    key: str
    u95_key: str


CORE = Figure("core_c", "core_u95_k")
PEAK = Figure("peak_core_c", "core_u95_k")
REACHED = Figure("reached_c", "reached_u95_k")  # The cold spot, `probe_delay_s` after the oven.


def temperature_of(instrument: Descriptor) -> Figure:
    """The instrument's own figure, unless that is not a temperature."""
    return CORE if instrument.unit else Figure(instrument.key, instrument.u95_key)


def judged(fields: Mapping[str, object]) -> Figure:
    """A taught product's result has `reached_c`, if only as null, and is judged by it.

    >>> judged({"reached_c": None, "core_c": None}).key, judged({"core_c": 74.0}).key
    ('reached_c', 'core_c')
    """
    if REACHED.key in fields:
        return REACHED
    return temperature_of(descriptor_of(fields.get("instrument")))


def probed(fields: Mapping[str, object]) -> Figure:
    """A probe can be aimed at the core or a taught cold spot, but at no other judged point."""
    return REACHED if judged(fields) == REACHED else CORE


def rules(fields: Mapping[str, object]) -> list[str]:
    """The time and temperature rules that a lot was judged by. The reasons name each one.

    >>> rules({"instrument": "monitor", "reasons": "The cold-holding rule has been kept."})
    ['cold-holding']
    """
    by_history = descriptor_of(fields.get("instrument")).by_history
    reasons = str(fields.get("reasons")) if by_history else ""
    return [rule.name for rule in RULES if f" {rule.name} rule" in reasons]


def number(fields: Mapping[str, object], key: str) -> float | None:
    """A temperature, a half-width or a delay. None if it is missing or absurd."""
    value = fields.get(key)
    return float(value) if isinstance(value, int | float) and abs(value) < _LARGEST else None
