"""Which of a stream's numbers are stored, for many devices at once.

The queries are built once: building one takes several times as long as running it.
"""

import json
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import (
    JSON,
    BigInteger,
    Connection,
    Executable,
    Text,
    bindparam,
    cast,
    column,
    func,
    select,
)

from host.records.schema import messages

Range = tuple[int, int]  # Both ends included.


class Span(NamedTuple):
    device: str
    stream: str
    first: int
    last: int


def _counting(dialect: str) -> Executable:
    """Each key of a JSON object of spans, and how many of that span's numbers are stored."""
    given = bindparam("spans", type_=Text)
    each = func.json_each(given if dialect == "sqlite" else cast(given, JSON))
    spans = each.table_valued("key", column("value", JSON))
    device, stream, first, last = (spans.c.value[at].as_string() for at in range(4))
    # This is a subquery, because for a join PostgreSQL might read the whole table.
    count = select(func.count(messages.c.sequence.distinct())).where(
        messages.c.device == device,
        messages.c.stream == stream,
        messages.c.sequence.between(cast(first, BigInteger), cast(last, BigInteger)),
    )
    return select(spans.c.key, count.correlate(spans).scalar_subquery())


def _unbroken_ranges() -> Executable:
    number = messages.c.sequence
    # Within an unbroken range, a number and its rank rise together.
    island = (number - func.dense_rank().over(order_by=number)).label("island")
    held = select(number, island).filter_by(device=bindparam("device"), stream=bindparam("stream"))
    ranked = held.where(number.between(bindparam("first"), bindparam("last"))).subquery()
    ends = select(func.min(ranked.c.sequence), func.max(ranked.c.sequence))
    return ends.group_by(ranked.c.island)


_COUNTS = {dialect: _counting(dialect) for dialect in ("sqlite", "postgresql")}
_RANGES = _unbroken_ranges()


def stored_ranges(connection: Connection, spans: Sequence[Span]) -> dict[Span, list[Range]]:
    """The unbroken ranges that are stored of each span, in order.

    Nearly always that is all of it, which one query shows for all the spans.
    """
    counting = _COUNTS[connection.dialect.name]
    rows = connection.execute(counting, {"spans": json.dumps(dict(enumerate(spans)))})
    counts = {spans[int(key)]: count for key, count in rows}
    return {span: _ranges(connection, span, count) for span, count in counts.items()}


def _ranges(connection: Connection, span: Span, count: int) -> list[Range]:
    if count == 0:
        return []
    if count == span.last - span.first + 1:
        return [(span.first, span.last)]
    return sorted((low, high) for low, high in connection.execute(_RANGES, span._asdict()))
