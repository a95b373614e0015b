"""Which records someone wants, as they write it in flags or in a query."""

from collections.abc import Mapping

from host.records.export import KINDS
from host.records.periods import PeriodEdge
from host.records.rows import Filter
from shared_models.errors import InputError
from shared_models.fields import Choice, Settings, Text
from shared_models.messages import RESULT, DeviceName
from shared_models.verdict import FAIL, PASS, UNCERTAIN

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
