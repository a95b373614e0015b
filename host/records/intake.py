"""Writing a batch: each record once, in its right period, and what is malformed within a bound.

Rows are written in the order of their keys, so that two recorders do not deadlock.
"""

import hashlib
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, select, text

from host.records import schema
from host.records.database import upsert
from host.records.rows import ARRIVAL, UPTIME, Malformed, Record, Run, Status
from host.records.schema import messages
from shared_models.messages import topic

MAX_MALFORMED = 1000
KEPT_BYTES = 16_384

Item = Record | Status | Run | Malformed


class Added(NamedTuple):
    """What was new to the store."""

    records: list[Record]
    malformed: list[Malformed]


def set_aside(where: str, payload: bytes, received: datetime, reason: str) -> Malformed:
    where, reason = (ascii(each)[1:-1][:300] for each in (where, reason))
    digest = hashlib.sha256(where.encode() + b"\0" + payload).hexdigest()
    return Malformed(received, where, reason, len(payload), digest, payload[:KEPT_BYTES])


def add(connection: Connection, items: Iterable[Item]) -> Added:
    items = list(items)
    new, clashes = _unseen(connection, [item for item in items if isinstance(item, Record)])
    if new:
        rows = [record._asdict() for record in new]
        for row in rows:
            del row["number"]
        # Another recorder may have stored one of them since `_unseen` looked.
        connection.execute(upsert(connection, messages).on_conflict_do_nothing(), rows)
    waiting = {(each.device, each.run) for each in new if each.run and each.time_source == ARRIVAL}
    begun = _add_runs(connection, [item for item in items if isinstance(item, Run)])
    for device, run in sorted(waiting | begun):
        _settle_times(connection, device, run)
    _set_statuses(connection, [item for item in items if isinstance(item, Status)])
    aside = [item for item in items if isinstance(item, Malformed)] + clashes
    return Added(new, _add_malformed(connection, aside))


def _unseen(connection: Connection, records: list[Record]) -> tuple[list[Record], list[Malformed]]:
    """The new records, and those that reuse an id for something else."""
    if not records:
        return [], []
    query = select(messages.c.id, messages.c.device, messages.c.payload)
    query = query.where(messages.c.id.in_({record.id for record in records}))
    seen = {(id_, device): payload for id_, device, payload in connection.execute(query)}
    new, clashes = [], []
    # By device, and within a device as they came, which is how equal times are ordered.
    for record in sorted(records, key=lambda each: each.device):
        key = (record.id, record.device)
        if key not in seen:
            seen[key] = record.payload
            new.append(record)
        elif seen[key] != record.payload:
            where, why = topic(record.device, record.kind), "another record has its id"
            clashes.append(set_aside(where, record.payload.encode(), record.received, why))
    return new, clashes


def _add_runs(connection: Connection, runs: list[Run]) -> set[tuple[str, str]]:
    starts = {(run.device, run.run): run._asdict() for run in sorted(runs, reverse=True)}
    if not starts:
        return set()
    insert = upsert(connection, schema.runs).on_conflict_do_nothing()
    named = insert.returning(schema.runs.c.device, schema.runs.c.run)
    rows = connection.execute(named, [starts[key] for key in sorted(starts)])
    return {(device, run) for device, run in rows}


def _settle_times(connection: Connection, device: str, run: str) -> None:
    """Date the records of a run whose clock was not set, if the run's start is known."""
    started = connection.scalar(select(schema.runs.c.started).filter_by(device=device, run=run))
    if started is None:
        return
    unsettled = text(f"time_source = '{ARRIVAL}'")  # Spelt out, to match the partial index.
    query = select(messages.c.number, messages.c.uptime_s).filter_by(device=device, run=run)
    rows = [
        {"row": number, "time": started + timedelta(seconds=uptime_s), "time_source": UPTIME}
        for number, uptime_s in connection.execute(query.where(unsettled))
        if uptime_s is not None
    ]
    if rows:
        update = messages.update().where(messages.c.number == bindparam("row"), unsettled)
        connection.execute(update, rows)


def _set_statuses(connection: Connection, statuses: list[Status]) -> None:
    latest = {status.device: status._asdict() for status in statuses}
    if latest:
        insert = upsert(connection, schema.statuses)
        newer = insert.on_conflict_do_update(
            index_elements=["device"],
            set_={"received": insert.excluded.received, "payload": insert.excluded.payload},
            where=insert.excluded.received >= schema.statuses.c.received,
        )
        connection.execute(newer, [latest[device] for device in sorted(latest)])


def _add_malformed(connection: Connection, aside: list[Malformed]) -> list[Malformed]:
    if not aside:
        return []
    table = schema.malformed
    by_digest = {each.digest: each for each in aside}
    insert = upsert(connection, table).on_conflict_do_nothing().returning(table.c.digest)
    rows = [by_digest[digest]._asdict() for digest in sorted(by_digest)]
    new = set(connection.scalars(insert, rows))
    beyond = select(table.c.number).order_by(table.c.number.desc()).offset(MAX_MALFORMED).limit(1)
    connection.execute(table.delete().where(table.c.number <= beyond.scalar_subquery()))
    return [each for digest, each in by_digest.items() if digest in new]
