"""The current tables. The migrations create them, and a test checks that the two agree."""

from datetime import UTC, datetime

from sqlalchemy import (
    BigInteger,
    Column,
    DateTime,
    Dialect,
    Double,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    text,
)

VERSION = "2"


class Moment(TypeDecorator[datetime]):
    """A time in UTC. SQLite keeps no zone, so it is put back on reading."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


def _number() -> Column[int]:
    return Column("number", BigInteger().with_variant(Integer, "sqlite"), primary_key=True)


metadata = MetaData()
_UNSETTLED = text("time_source = 'received'")

messages = Table(
    "messages",
    metadata,
    _number(),
    Column("device", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("id", Text, nullable=False),
    Column("stream", Text),
    Column("sequence", BigInteger),
    Column("uptime_s", Double),
    Column("time", Moment, nullable=False),
    Column("time_source", Text, nullable=False),
    Column("received", Moment, nullable=False),
    Column("instrument", Text),
    Column("product", Text),
    Column("lot", Text),
    Column("operator", Text),
    Column("revision", BigInteger),
    Column("verdict", Text),
    Column("payload", Text, nullable=False),
    Index("messages_by_id", "id", "device", unique=True),
    Index("messages_by_sequence", "device", "stream", "sequence"),
    Index("messages_by_device", "device", "kind", "time"),
    Index("messages_by_arrival", "device", "kind", "number"),
    Index("messages_by_time", "kind", "time"),
    Index("messages_by_lot", "lot", "kind", "time"),
    Index(
        "messages_unsettled",
        "device",
        "stream",
        "sequence",
        sqlite_where=_UNSETTLED,
        postgresql_where=_UNSETTLED,
    ),
)
anchors = Table(
    "anchors",
    metadata,
    Column("device", Text, primary_key=True),
    Column("stream", Text, primary_key=True),
    Column("sequence", BigInteger, nullable=False),
    Column("uptime_s", Double, nullable=False),
    Column("time", Moment, nullable=False),
)
sets = Table(
    "sets",
    metadata,
    _number(),
    Column("device", Text, nullable=False),
    Column("product", Text, nullable=False),
    Column("revision", BigInteger, nullable=False),
    Column("time", Moment, nullable=False),
    Column("text", Text, nullable=False),
    Index("sets_by_revision", "device", "product", "revision", unique=True),
)
verifications = Table(
    "verifications",
    metadata,
    _number(),
    Column("device", Text, nullable=False),
    Column("id", Text, nullable=False),
    Column("time", Moment, nullable=False),
    Column("product", Text),
    Column("lot", Text),
    Column("revision", BigInteger),
    Column("operator", Text),
    Column("quantity", Text, nullable=False),
    Column("estimate_c", Double, nullable=False),
    Column("estimate_u95_k", Double, nullable=False),
    Column("probe_c", Double, nullable=False),
    Column("probe_u95_k", Double, nullable=False),
    Index("verifications_by_result", "device", "id"),
)
statuses = Table(
    "statuses",
    metadata,
    Column("device", Text, primary_key=True),
    Column("received", Moment, nullable=False),
    Column("payload", Text, nullable=False),
    Column("heard", Moment),
)
malformed = Table(
    "malformed",
    metadata,
    _number(),
    Column("received", Moment, nullable=False),
    Column("topic", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("size_bytes", BigInteger, nullable=False),
    Column("digest", Text, nullable=False),
    Column("start", LargeBinary, nullable=False),
    Index("malformed_by_digest", "digest", unique=True),
)
