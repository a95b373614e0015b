"""Reading a filter for the records from flags or from a query."""

import re
from collections.abc import Mapping
from datetime import datetime, timedelta

from host.records.export import KINDS
from host.records.rows import Filter
from shared_models.errors import InputError, quoted
from shared_models.fields import Choice, Field, Settings, Text
from shared_models.messages import RESULT, DeviceName
from shared_models.verdict import FAIL, PASS, UNCERTAIN

_YEARS = range(1971, 3000)


class PeriodEdge(Field):
    """A month, day or moment, local unless it has a zone. An end includes its month or day."""

    def __init__(self, name: str, about: str, is_end: bool) -> None:
        super().__init__(name, about)
        self._is_end = is_end

    def read(self, value: object) -> datetime:
        text = str(value).strip().upper()
        parts = re.fullmatch(r"\d{4}-\d\d(?P<day>-\d\d(?P<clock>[T ].+)?)?", text)
        try:
            moment = datetime.fromisoformat(text if parts and parts["day"] else f"{text}-01")
        except ValueError:
            parts = None
        if not parts or moment.year not in _YEARS:
            raise InputError(
                f"{quoted(value)} is not a date with the year first; "
                "write it like 2026-03, 2026-03-31 or 2026-03-31T14:00"
            )
        if self._is_end and not parts["day"]:
            moment = (moment + timedelta(days=31)).replace(day=1)
        elif self._is_end and not parts["clock"]:
            moment += timedelta(days=1)
        # An hour that the clocks repeat in autumn is included both times.
        return moment.replace(fold=self._is_end).astimezone()


FIELDS = (
    Choice("kind", "what to write", KINDS, RESULT),
    PeriodEdge("from", "the first month, day or moment, as in 2026-03-01", is_end=False),
    PeriodEdge("to", "the last month or day, or the moment to stop before", is_end=True),
    DeviceName("device", "only this device"),
    Text("product", "only this product"),
    Text("lot", "only this lot"),
    Choice("verdict", "only this verdict", (PASS, FAIL, UNCERTAIN)),
)


def read_filter(table: Mapping[str, object], prefix: str = "") -> Filter:
    given = Settings(table, FIELDS, prefix)
    same = {name: given[name] for name in ("kind", "device", "product", "lot", "verdict")}
    wanted = Filter(start=given["from"], end=given["to"], **same)
    if wanted.start and wanted.end and wanted.start >= wanted.end:
        raise InputError(f"{prefix}to {table['to']} is not after {prefix}from; swap them")
    return wanted
