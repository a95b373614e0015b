"""A device's latest results by sequence number. Its clock can step, so it is not used."""

from sqlalchemy import BigInteger, Connection, bindparam, func, select

from host.records.rows import Record
from host.records.schema import messages
from host.records.store import RECORDS, Store
from shared_models.messages import MAX_SEQUENCE, RESULT

_OF_DEVICE = messages.c.device == bindparam("device")
_OF_STREAM = messages.c.stream == bindparam("stream")
_LAST_STORED = (
    RECORDS.where(_OF_DEVICE, messages.c.kind == RESULT)
    .where(messages.c.number < bindparam("below", type_=BigInteger))
    .order_by(messages.c.number.desc())
    .limit(1)
)
# Adding "" keeps the planner from using the kind's index and sorting all of a device's rows.
_DOWN_THE_STREAM = (
    RECORDS.where(_OF_DEVICE, _OF_STREAM, messages.c.kind + "" == RESULT)
    .where(messages.c.sequence <= bindparam("top"))
    .order_by(messages.c.sequence.desc(), messages.c.number.desc())
    .limit(bindparam("count"))
)
_HIGHEST = select(func.max(messages.c.sequence)).where(_OF_DEVICE, _OF_STREAM)


def latest_results(store: Store, device: str, count: int = 1) -> list[Record]:
    """The results, newest first: those of the latest stream, then those of earlier streams."""
    found: list[Record] = []
    streams, below = set(), MAX_SEQUENCE
    with store.database.reading() as connection:
        while len(found) < count:
            row = connection.execute(_LAST_STORED, {"device": device, "below": below}).first()
            if row is None or row.stream in streams:
                break
            streams.add(row.stream)
            found += _down_from(connection, Record._make(row), count - len(found))
            below = min(each.number or 0 for each in found)
    return found


def highest_sequence(store: Store, device: str, stream: str) -> int:
    """The stream's highest stored number, for any kind of message."""
    with store.database.reading() as connection:
        return connection.scalar(_HIGHEST, {"device": device, "stream": stream}) or 0


def _down_from(connection: Connection, last_stored: Record, count: int) -> list[Record]:
    """The last to be stored may only have filled a gap, so the stream is read from its top.

    But one that uses a number again shows that the stream was wound back, as by restoring a
    card. What lies above it is then older.
    """
    is_wound_back = last_stored.id != f"{last_stored.stream}-{last_stored.sequence}"
    top = last_stored.sequence if is_wound_back else MAX_SEQUENCE
    given = {"device": last_stored.device, "stream": last_stored.stream, "top": top, "count": count}
    return [Record._make(row) for row in connection.execute(_DOWN_THE_STREAM, given)]
