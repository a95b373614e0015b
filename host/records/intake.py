"""Writing a batch of messages: each record is stored once, and malformed ones up to a limit.

Rows are written in the order of their keys, so that two recorders do not deadlock. The
statements for every batch are built once: a batch is often a single message.
"""

import hashlib
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, select

from host.records import schema
from host.records.database import upserts
from host.records.dating import date_records
from host.records.rows import Anchor, Malformed, Record, Status
from host.records.schema import messages
from host.records.statuses import set_statuses

MAX_MALFORMED = 1000
KEPT_BYTES = 16_384
_MAX_TOPIC = 200
_ADD_RECORDS = upserts(messages, lambda insert: insert.on_conflict_do_nothing())
_ADD_MALFORMED = upserts(schema.malformed, lambda insert: insert.on_conflict_do_nothing())

Item = Record | Status | Anchor | Malformed


class Added(NamedTuple):
    """What was new to the store."""

    records: list[Record]
    malformed: list[Malformed]


def set_aside(where: str, payload: bytes, received: datetime, reason: str) -> Malformed:
    where = ascii(where)[1:-1][:_MAX_TOPIC]
    digest = hashlib.sha256(where.encode() + b"\0" + payload).hexdigest()
    return Malformed(received, where, reason, len(payload), digest, payload[:KEPT_BYTES])


def add(connection: Connection, items: Iterable[Item]) -> Added:
    items = list(items)
    new = _unseen(connection, [item for item in items if isinstance(item, Record)])
    if new:
        rows = [record._asdict() for record in new]
        for row in rows:
            del row["number"]
        # Another recorder may have stored one of them since `_unseen` looked.
        connection.execute(_ADD_RECORDS[connection.dialect.name], rows)
    date_records(connection, new, [item for item in items if isinstance(item, Anchor)])
    set_statuses(connection, [item for item in items if isinstance(item, Status)])
    aside = [item for item in items if isinstance(item, Malformed)]
    return Added(new, _add_malformed(connection, aside))


def _unseen(connection: Connection, records: list[Record]) -> list[Record]:
    """The records not yet stored. One that reuses an id for something else gets a longer id.

    A device does that after its card was restored from a copy, and its results are real.
    """
    if not records:
        return []
    query = select(messages.c.id, messages.c.device, messages.c.payload)
    query = query.where(messages.c.id.in_({record.id for record in records}))
    seen = {(id_, device): payload for id_, device, payload in connection.execute(query)}
    new, renamed = [], []
    # Each device's records keep their order of arrival, which decides between equal times.
    for record in sorted(records, key=lambda each: each.device):
        key = (record.id, record.device)
        if key not in seen:
            seen[key] = record.payload
            new.append(record)
        elif seen[key] != record.payload:
            digest = hashlib.sha256(record.payload.encode()).hexdigest()
            renamed.append(record._replace(id=f"{record.id}.{digest[:16]}"))
    return new + _unseen(connection, renamed)


def _add_malformed(connection: Connection, aside: list[Malformed]) -> list[Malformed]:
    if not aside:
        return []
    table = schema.malformed
    by_digest = {each.digest: each for each in aside}
    insert = _ADD_MALFORMED[connection.dialect.name]
    rows = [by_digest[digest]._asdict() for digest in sorted(by_digest)]
    new = set(connection.scalars(insert.returning(table.c.digest), rows))
    beyond = select(table.c.number).order_by(table.c.number.desc()).offset(MAX_MALFORMED).limit(1)
    connection.execute(table.delete().where(table.c.number <= beyond.scalar_subquery()))
    return [each for digest, each in by_digest.items() if digest in new]
