"""Telling each device what is stored, and asking for what the broker lost."""

from collections.abc import Iterator

from host.records.rows import Status
from host.records.store import Store
from shared_models.commands import receipt

Range = tuple[int, int]  # Both ends included.

# A receipt names one range, and a device resends about this many between two statuses.
_NEAR = 2000
# A status can overtake the results that it counts, or another recorder may be storing them.
_GRACE_S = 0.3


def gaps(held: list[Range], first: int, last: int) -> list[Range]:
    """What `held`, which is in order, lacks of `first` to `last`.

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
        while self._waiting:
            device, (due_s, status) = next(iter(self._waiting.items()))
            if due_s > now_s:
                return
            del self._waiting[device]
            if answer := self._answer(status):
                yield device, *answer

    def _answer(self, status: Status) -> tuple[bytes, int] | None:
        fields = status.fields
        told = [fields.get(f"{name}_sequence") for name in ("first", "last", "sent", "confirmed")]
        if fields.get("state") != "online" or not fields.get("stream") or None in told:
            return None
        first, last, sent, known = (int(number or 0) for number in told)
        first = max(first, known + 1)
        held = self._store.sequences(status.device, fields["stream"], first, last)
        confirmed = held[0][1] if held and held[0][0] == first else first - 1
        missing = gaps(held, first, sent)
        if not missing:
            self._asked_from.pop(status.device, None)
            return (receipt(fields["stream"], confirmed), 0) if confirmed > known else None
        request = next_request(missing, self._asked_from.get(status.device, 0))
        self._asked_from[status.device] = request[0]
        owed = sum(end - start + 1 for start, end in missing)
        return receipt(fields["stream"], confirmed, request), owed
