"""Dating what a device measured while its clock was not set, by counting back its uptime."""

from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection, bindparam, select, text

from host.records import schema
from host.records.database import Insert, upserts
from host.records.rows import RECEIVED, UPTIME, Anchor, Record
from host.records.schema import messages

EARLIEST = datetime(2020, 1, 1, tzinfo=UTC)  # No device measured before this.

_UNDATED = text(f"time_source = '{RECEIVED}'")  # Only a literal matches the partial index.
# Anchors seldom have an undated record before them, so one query checks all the devices.
_ANCHORS_WITH_UNDATED = select(schema.anchors).where(
    schema.anchors.c.device.in_(bindparam("devices")),
    select(messages.c.number)
    .filter_by(device=schema.anchors.c.device, stream=schema.anchors.c.stream)
    .where(_UNDATED, messages.c.sequence <= schema.anchors.c.sequence)
    .where(messages.c.uptime_s.is_not(None))
    .order_by(messages.c.sequence)  # With EXISTS, PostgreSQL might read the whole table.
    .limit(1)
    .scalar_subquery()
    .is_not(None),
)


def _replace_anchor(insert: Insert) -> Insert:
    changes = {name: insert.excluded[name] for name in ("sequence", "uptime_s", "time")}
    return insert.on_conflict_do_update(index_elements=["device", "stream"], set_=changes)


_SET_ANCHORS = upserts(schema.anchors, _replace_anchor)


def latest_possible(uptime_s: float, later: Anchor) -> datetime:
    """The time of an earlier moment: exact, unless the device restarted in between.

    Nothing tells how long it was off, so that counts as no time.
    """
    restarted = uptime_s > later.uptime_s
    return later.time - timedelta(seconds=later.uptime_s - (0.0 if restarted else uptime_s))


def date_records(connection: Connection, new: list[Record], anchors: list[Anchor]) -> None:
    """Keep each stream's latest anchor, and date the records that came before it."""
    latest = {(anchor.device, anchor.stream): anchor for anchor in anchors}
    if latest:
        moved = [latest[key]._asdict() for key in sorted(latest)]
        connection.execute(_SET_ANCHORS[connection.dialect.name], moved)
    undated = {(each.device, each.stream or "") for each in new if each.time_source == RECEIVED}
    if streams := undated | latest.keys():
        rows = connection.execute(
            _ANCHORS_WITH_UNDATED, {"devices": list({device for device, _ in streams})}
        )
        for anchor in sorted(map(Anchor._make, rows)):
            if (anchor.device, anchor.stream) in streams:
                _count_back(connection, anchor)


def _count_back(connection: Connection, later: Anchor) -> None:
    query = (
        select(messages.c.number, messages.c.sequence, messages.c.uptime_s, messages.c.received)
        .filter_by(device=later.device, stream=later.stream)
        .where(_UNDATED, messages.c.sequence <= later.sequence, messages.c.uptime_s.is_not(None))
        .order_by(messages.c.sequence.desc())
    )
    changes: list[dict[str, object]] = []
    for number, sequence, uptime_s, received in connection.execute(query).all():
        if later.sequence > sequence + 1 or not changes:
            later = _next_dated(connection, sequence, later)
        time = min(max(latest_possible(uptime_s, later), EARLIEST), received)
        later = later._replace(sequence=sequence, uptime_s=uptime_s, time=time)
        changes.append({"row": number, "time": time, "time_source": UPTIME})
    if changes:
        update = messages.update().where(messages.c.number == bindparam("row"), _UNDATED)
        connection.execute(update, changes)


def _next_dated(connection: Connection, sequence: int, later: Anchor) -> Anchor:
    """The first moment after `sequence` whose time is known: a stored record's, else `later`."""
    query = (
        select(*(messages.c[name] for name in Anchor._fields))
        .filter_by(device=later.device, stream=later.stream)
        .where(messages.c.sequence.between(sequence + 1, later.sequence))
        .where(messages.c.time_source != RECEIVED, messages.c.uptime_s.is_not(None))
        .order_by(messages.c.sequence)
    )
    row = connection.execute(query.limit(1)).first()
    return Anchor._make(row) if row else later
