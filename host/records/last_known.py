"""What a device last said of its products, kept through a last will, which names none."""

import json
from collections.abc import Mapping
from typing import Any

from host.records.rows import Status

_KEY = "last_known"
_KEPT = ("product", "settings", "revisions", "configured")


def is_silent_on_products(status: Status) -> bool:
    return not status.fields.get("product")


def remembering(status: Status, earlier: Status | None) -> Status:
    """`status`, with what `earlier` knew as the text of a JSON object under `last_known`."""
    known = last_known(earlier.fields) if earlier else {}
    if not known.get("product") or not is_silent_on_products(status):
        return status
    kept = json.dumps({key: known.get(key) for key in _KEPT})
    return status._replace(payload=json.dumps(status.fields | {_KEY: kept}))


def last_known(fields: Mapping[str, Any]) -> dict[str, Any]:
    """A stored status, with what was remembered in place of what it does not say."""
    try:
        return {**fields, **json.loads(fields[_KEY])}
    except (KeyError, TypeError, ValueError):
        return dict(fields)
