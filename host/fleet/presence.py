"""Whether a device is alive, and whether its latest verdict is still current."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any, Literal

from host.instruments import descriptor_of
from host.records.rows import Record, Status

State = Literal["online", "offline", "unknown"]

HEARTBEAT_S = 10.0
SILENT_AFTER_S = 2.5 * HEARTBEAT_S

_OVERTAKING_S = 3.0  # A status can come this far ahead of the results that it counts.
_SKEW_S = 5.0  # The clocks of recorders that share a database may differ by this much.


def state_of(status: Mapping[str, Any], silent_s: float | None, listened_s: float) -> State:
    """`silent_s` is since a status came from the device itself; None if none has.

    A broker that lost power with the device sends no last will, and may bring back a retained
    "online". So only what was heard in the `listened_s` of the present connection shows life.

    >>> [state_of({"state": "online"}, silent_s, 8.0) for silent_s in (2.0, 9.0, None)]
    ['online', 'unknown', 'unknown']
    """
    if status.get("state") == "offline":
        return "offline"
    is_heard = silent_s is not None and -_SKEW_S < silent_s < min(listened_s, SILENT_AFTER_S)
    return "online" if is_heard and listened_s and status.get("state") == "online" else "unknown"


def age_s(result: Record, status: Status | None, now: datetime) -> float:
    """The result's age, even if it waited in an outbox or the device's clock is wrong.

    Without the status of a device that is online, there is only that clock to go by.
    """
    stored_s = max((now - result.received).total_seconds(), 0.0)
    if status is None:
        return max(stored_s, (now - result.time).total_seconds())
    if status.heard is None or not _is_after(status.fields, result):
        return stored_s
    return max(stored_s, (now - status.heard).total_seconds() + _apart_s(result, status.fields))


def why_past(result: Record, status: Status, highest_stored: int, now: datetime) -> str | None:
    """Why an online device's latest result is no longer current, or None if it still is.

    `highest_stored` is the highest number of the result's stream that the host has.
    """
    reported, heard = status.fields, status.heard or status.received
    if _has_restarted(result, reported, heard):
        return "the device has restarted since"
    if any(reported.get(key, own) != own for key, own in _labels(result).items()):
        return "the product or lot has changed since"
    if reported.get("health", "ok") != "ok":
        return "the device has a fault"
    owed = (_number(reported, "last_sequence") or 0) - highest_stored
    if owed > 0 and (now - heard).total_seconds() > _OVERTAKING_S:
        return "later messages have yet to arrive"
    if reported.get("verdict"):  # A verdict on a whole lot is repeated in each status.
        is_same = reported["verdict"] == result.verdict or not _is_after(reported, result)
        return None if is_same else "the device has changed its verdict since"
    stands_s = descriptor_of(result.instrument).current_for_s
    return "nothing has been measured since" if age_s(result, status, now) > stands_s else None


def _labels(result: Record) -> dict[str, str | None]:
    return {"product": result.product, "lot": result.lot}


def _is_after(reported: Mapping[str, Any], result: Record) -> bool:
    last = _number(reported, "last_sequence") or 0
    return reported.get("stream") == result.stream and last >= (result.sequence or 0)


def _has_restarted(result: Record, reported: Mapping[str, Any], heard: datetime) -> bool:
    if reported.get("stream", result.stream) != result.stream:
        return True
    if (uptime_s := _number(reported, "uptime_s")) is None:
        return False
    began_later = (heard - result.received).total_seconds() > uptime_s + _OVERTAKING_S
    return began_later or (_is_after(reported, result) and uptime_s < (result.uptime_s or 0.0))


def _apart_s(result: Record, reported: Mapping[str, Any]) -> float:
    """The time from a result to a later status. Dates outlast a restart, so they are preferred."""
    made = result.fields
    with suppress(ValueError, TypeError, KeyError):
        span = datetime.fromisoformat(reported["time"]) - datetime.fromisoformat(made["time"])
        if made.get("clock_set") and reported.get("clock_set") and span.total_seconds() >= 0:
            return span.total_seconds()
    uptime_s, then_s = _number(reported, "uptime_s") or 0.0, result.uptime_s or 0.0
    return uptime_s - then_s if uptime_s >= then_s else uptime_s


def _number(reported: Mapping[str, Any], key: str) -> float | None:
    value = reported.get(key)
    return value if isinstance(value, int | float) else None
