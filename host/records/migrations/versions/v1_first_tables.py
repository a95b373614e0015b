"""The first tables, and the triggers that keep the records append-only."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None

_MOMENT = sa.DateTime(timezone=True)
_REFUSAL = "'Corecast records are append-only'"
# The append-only tables, each with what makes a row unique besides its number.
_KEYS = {
    "messages": ("id", "device"),
    "sets": ("device", "product", "revision"),
    "verifications": ("number",),
}
# The one change allowed: a time of arrival gives way, once, to the time of measuring.
_SETTLING = "OLD.time_source = 'received' AND NEW.time_source = 'uptime'"


def upgrade() -> None:
    fixed = [name for name in _create_messages() if name not in ("time", "time_source")]
    _create_host_records()
    _create_working_tables()
    if op.get_bind().dialect.name == "sqlite":
        _guard_sqlite(", ".join(fixed))
    else:
        _guard_postgresql(", ".join(fixed))


def _number() -> sa.Column[int]:
    return sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True)


def _columns(kind: Any, names: str, nullable: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable) for name in names.split()]


def _create_messages() -> list[str]:
    table = op.create_table(
        "messages",
        _number(),
        *_columns(sa.Text, "device kind id time_source"),
        *_columns(_MOMENT, "time received"),
        *_columns(sa.Text, "stream instrument product lot operator verdict", nullable=True),
        *_columns(sa.BigInteger, "sequence revision", nullable=True),
        *_columns(sa.Double, "uptime_s", nullable=True),
        *_columns(sa.Text, "payload"),
    )
    op.create_index("messages_by_id", "messages", ["id", "device"], unique=True)
    op.create_index("messages_by_sequence", "messages", ["device", "stream", "sequence"])
    op.create_index("messages_by_device", "messages", ["device", "kind", "time"])
    op.create_index("messages_by_time", "messages", ["kind", "time"])
    op.create_index("messages_by_lot", "messages", ["lot", "kind", "time"])
    op.execute(
        "CREATE INDEX messages_unsettled ON messages (device, stream, sequence) "
        "WHERE time_source = 'received'"
    )
    return table.columns.keys()


def _create_host_records() -> None:
    op.create_table(
        "sets",
        _number(),
        *_columns(sa.Text, "device product"),
        *_columns(sa.BigInteger, "revision"),
        *_columns(_MOMENT, "time"),
        *_columns(sa.Text, "text"),
    )
    op.create_index("sets_by_revision", "sets", ["device", "product", "revision"], unique=True)
    op.create_table(
        "verifications",
        _number(),
        *_columns(sa.Text, "device id quantity"),
        *_columns(_MOMENT, "time"),
        *_columns(sa.Text, "product lot operator", nullable=True),
        *_columns(sa.BigInteger, "revision", nullable=True),
        *_columns(sa.Double, "estimate_c estimate_u95_k probe_c probe_u95_k"),
    )
    op.create_index("verifications_by_result", "verifications", ["device", "id"])


def _create_working_tables() -> None:
    op.create_table(
        "anchors",
        *_columns(sa.Text, "device stream"),
        *_columns(sa.BigInteger, "sequence"),
        *_columns(sa.Double, "uptime_s"),
        *_columns(_MOMENT, "time"),
        sa.PrimaryKeyConstraint("device", "stream"),
    )
    op.create_table(
        "statuses",
        *_columns(sa.Text, "device payload"),
        *_columns(_MOMENT, "received"),
        sa.PrimaryKeyConstraint("device"),
    )
    op.create_table(
        "malformed",
        _number(),
        *_columns(_MOMENT, "received"),
        *_columns(sa.Text, "topic reason digest"),
        *_columns(sa.BigInteger, "size_bytes"),
        *_columns(sa.LargeBinary, "start"),
    )
    op.create_index("malformed_by_digest", "malformed", ["digest"], unique=True)


def _guard_sqlite(fixed: str) -> None:
    def refuse(name: str, event: str) -> None:
        op.execute(
            f"CREATE TRIGGER {name} BEFORE {event} BEGIN SELECT RAISE(ABORT, {_REFUSAL}); END"
        )

    for table, key in _KEYS.items():
        changes = f"UPDATE OF {fixed}" if table == "messages" else "UPDATE"
        refuse(f"{table}_unchanged", f"{changes} ON {table}")
        refuse(f"{table}_kept", f"DELETE ON {table}")
        # INSERT OR REPLACE deletes without firing a trigger on DELETE.
        same = " AND ".join(f"{name} = NEW.{name}" for name in key)
        refuse(
            f"{table}_not_replaced",
            f"INSERT ON {table} WHEN EXISTS (SELECT 1 FROM {table} WHERE {same}) "
            f"OR EXISTS (SELECT 1 FROM {table} WHERE number = NEW.number)",
        )
    refuse("messages_settled_once", f"UPDATE ON messages WHEN NOT ({_SETTLING})")


def _guard_postgresql(fixed: str) -> None:
    def refuse(name: str, event: str) -> None:
        op.execute(f"CREATE TRIGGER {name} BEFORE {event} EXECUTE FUNCTION corecast_refuse()")

    op.execute(
        "CREATE FUNCTION corecast_refuse() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN RAISE EXCEPTION {_REFUSAL}; END $$"
    )
    for table in _KEYS:
        changes = f"UPDATE OF {fixed}" if table == "messages" else "UPDATE"
        refuse(f"{table}_kept", f"{changes} OR DELETE OR TRUNCATE ON {table}")
    refuse("messages_settled_once", f"UPDATE ON messages FOR EACH ROW WHEN (NOT ({_SETTLING}))")
