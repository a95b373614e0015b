"""Telling each device what is stored, and asking for what the broker lost."""

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from host.records.rows import Status
from host.records.spans import Range, Span
from host.records.store import Store
from shared_models.commands import receipt

# A receipt names one range, and a device resends about this many between two statuses.
_NEAR = 2000
# A status can overtake the results that it counts, or another recorder may be storing them.
_GRACE_S = 0.3


def gaps(held: list[Range], first: int, last: int) -> list[Range]:
    """The ranges from `first` to `last` that are missing from `held`, which is in order.

    >>> gaps([(3, 4), (7, 12)], 1, 9)
    [(1, 2), (5, 6)]
    """
    starts = [first, *(high + 1 for _, high in held)]
    ends = [*(min(low - 1, last) for low, _ in held), last]
    return [(start, end) for start, end in zip(starts, ends, strict=True) if start <= end]


def next_request(missing: list[Range], last_start: int) -> Range:
    """The range to ask for. It moves on, so that a gap that is never filled holds up no other."""
    ahead = [gap for gap in missing if gap[0] > last_start] or missing
    start = ahead[0][0]
    return start, max(end for low, end in ahead if low - start < _NEAR)


class _OutboxState(NamedTuple):
    """What a status says of its outbox."""

    unconfirmed: Span
    sent: int
    confirmed: int


class Receipts:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: dict[str, tuple[float, Status]] = {}
        self._asked_from: dict[str, int] = {}

    def note(self, status: Status, now_s: float) -> None:
        due_s, _ = self._waiting.get(status.device, (now_s + _GRACE_S, status))
        self._waiting[status.device] = (due_s, status)

    def due(self, now_s: float) -> Iterator[tuple[str, bytes, int]]:
        """For each device that needs one: its name, a receipt, and how many messages it owes."""
        ready = list(takewhile(lambda device: self._waiting[device][0] <= now_s, self._waiting))
        states = [
            state for device in ready if (state := _outbox_state(self._waiting.pop(device)[1]))
        ]
        held = self._store.sequences([state.unconfirmed for state in states]) if states else {}
        for state in states:
            if answer := self._answer(state, held[state.unconfirmed]):
                yield state.unconfirmed.device, *answer

    def _answer(self, state: _OutboxState, held: list[Range]) -> tuple[bytes, int] | None:
        device, stream, first, _ = state.unconfirmed
        confirmed = held[0][1] if held and held[0][0] == first else first - 1
        missing = gaps(held, first, state.sent)
        if not missing:
            self._asked_from.pop(device, None)
            return (receipt(stream, confirmed), 0) if confirmed > state.confirmed else None
        request = next_request(missing, self._asked_from.get(device, 0))
        self._asked_from[device] = request[0]
        owed = sum(end - start + 1 for start, end in missing)
        return receipt(stream, confirmed, request), owed


def _outbox_state(status: Status) -> _OutboxState | None:
    fields = status.fields
    numbers = [fields.get(f"{name}_sequence") for name in ("first", "last", "sent", "confirmed")]
    if fields.get("state") != "online" or not fields.get("stream") or None in numbers:
        return None
    first, last, sent, confirmed = (int(number or 0) for number in numbers)
    unconfirmed = Span(status.device, fields["stream"], max(first, confirmed + 1), last)
    return _OutboxState(unconfirmed, sent, confirmed)
