"""Storing each device's latest status.

A last will names no product, so what the device last said of its products is carried over.
"""

import json
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, bindparam, func, select

from host.records import schema
from host.records.database import Insert, upserts
from host.records.rows import Status

_KEY = "last_known"
_KEPT = ("product", "settings", "revisions", "configured")


def _replace_older(insert: Insert) -> Insert:
    """A status dated in the future is replaced too, for this computer's clock has stepped back."""
    kept, new = schema.statuses.c, insert.excluded
    heard = func.coalesce(new.heard, kept.heard)
    return insert.on_conflict_do_update(
        index_elements=["device"],
        set_={"received": new.received, "payload": new.payload, "heard": heard},
        where=(new.received >= kept.received) | (kept.received > bindparam("now")),
    )


_SET_STATUSES = upserts(schema.statuses, _replace_older)


def set_statuses(connection: Connection, statuses: list[Status]) -> None:
    heard = {status.device: status.heard for status in statuses if status.heard}
    newest: dict[str, Status] = {}
    if silent := {status.device for status in statuses if not status.fields.get("product")}:
        query = select(schema.statuses).where(schema.statuses.c.device.in_(silent))
        newest = {row.device: Status._make(row) for row in connection.execute(query)}
    for status in statuses:
        newest[status.device] = _carried_over(status, newest.get(status.device))
    if newest:
        now = datetime.now(UTC)
        rows = [
            newest[at]._asdict() | {"heard": heard.get(at), "now": now} for at in sorted(newest)
        ]
        connection.execute(_SET_STATUSES[connection.dialect.name], rows)


def last_known(fields: Mapping[str, Any]) -> dict[str, Any]:
    """A stored status, with what was carried over in place of what it does not say."""
    try:
        return {**fields, **json.loads(fields[_KEY])}
    except (KeyError, TypeError, ValueError):
        return dict(fields)


def _carried_over(status: Status, earlier: Status | None) -> Status:
    """A status that names no product gets those of `earlier`, as JSON text under `last_known`."""
    known = last_known(earlier.fields) if earlier and not status.fields.get("product") else {}
    if not known.get("product"):
        return status
    kept = json.dumps({key: known.get(key) for key in _KEPT})
    return status._replace(payload=json.dumps(status.fields | {_KEY: kept}))
