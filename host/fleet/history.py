"""The history of one product's sets: which is in use, which waits, and the next revision.

Revisions only rise, so a rollback is old values under a new revision. Each set says in its `fit`
which revision lies one step back from it, so the signed sets alone tell the whole history.
"""

import time
from collections.abc import Iterable
from typing import NamedTuple

from host.fleet.answers import ACCEPTED, REFUSED, UNANSWERED, WAITING, Answer
from host.records.rows import StoredSet
from shared_models.coefficients import CONFIGURED, CoefficientSet
from shared_models.messages import COEFFICIENTS
from shared_models.trust import read_signed

# A set that its device never answered can also end in one of these ways.
REPLACED, CANCELLED, EXPIRED = "replaced", "cancelled", "expired"


class Lineage(NamedTuple):
    """How a set relates to earlier ones. The names are the keys in a signed set's `fit`."""

    previous_revision: int  # A rollback goes to this; 0 is the configuration.
    restores_revision: int | None = None  # It repeats this revision's values.
    cancels_revision: int | None = None  # It was sent to cancel this waiting set.


class History:
    """`reported` is the product's revision in the device's status, and `online` its state."""

    def __init__(self, sets: Iterable[StoredSet], reported: int | None, online: bool) -> None:
        self.sets = {each.revision: each for each in sets}
        self.online = online
        self._lineages = {each.revision: lineage_of(each) for each in self.sets.values()}
        # A status can lag an ack, and earlier pushes may have known what no record shows.
        acked = [at for at, each in self.sets.items() if answer_to(each).outcome == ACCEPTED]
        self.in_use = max([reported or 0, *acked, *map(self.previous, self.sets)])
        self.next_revision = 1 + max([reported or 0, *self.sets])

    @property
    def waiting(self) -> int | None:
        """The revision that the device may yet take."""
        last = self.sets.get(self.next_revision - 1)
        if not last or last.acks or last.revision <= self.in_use or has_expired(last):
            return None
        return last.revision

    @property
    def cancellable(self) -> int | None:
        is_cancellation = self.waiting and self._lineages[self.waiting].cancels_revision
        return None if is_cancellation else self.waiting

    @property
    def latest(self) -> int:
        """The revision that the device uses, or will use when it comes back online."""
        return self.in_use if self.online else self.waiting or self.in_use

    @property
    def one_back(self) -> int | None:
        """Where a rollback goes, if there is a push to undo."""
        return self.previous(self.latest) if self.pushed_values(self.latest) else None

    def used(self, revision: int) -> StoredSet | None:
        """That revision's set, unless it was refused: the configuration may use the same number."""
        stored = self.sets.get(revision)
        return stored if stored and answer_to(stored).outcome != REFUSED else None

    def pushed_values(self, revision: int) -> CoefficientSet | None:
        """None if that revision has the configuration's own values, or is not in the records."""
        stored = self.used(revision)
        coefficients = coefficients_of(stored) if stored else None
        return coefficients if coefficients and coefficients.method != CONFIGURED else None

    def previous(self, revision: int) -> int:
        return self._lineages[revision].previous_revision if self.used(revision) else 0

    def standing(self, stored: StoredSet) -> str:
        """The device's answer, or else what has become of a set without one."""
        revision = stored.revision
        if stored.acks:
            return answer_to(stored).outcome
        if revision == self.waiting:
            return UNANSWERED if self.online else WAITING
        if revision == self.in_use or revision in map(self.previous, self.sets):
            return ACCEPTED
        if any(each.cancels_revision == revision for each in self._lineages.values()):
            return CANCELLED
        return EXPIRED if revision == self.next_revision - 1 else REPLACED


def coefficients_of(stored: StoredSet) -> CoefficientSet:
    return CoefficientSet.from_dict(read_signed(stored.text.encode(), COEFFICIENTS)["set"])


def has_expired(stored: StoredSet) -> bool:
    return bool(read_signed(stored.text.encode(), COEFFICIENTS)["expires"] < time.time())


def lineage_of(stored: StoredSet) -> Lineage:
    stated = map(coefficients_of(stored).fit.get, Lineage._fields)
    previous, *others = (each if isinstance(each, int) else None for each in stated)
    return Lineage(previous or 0, *others)


def answer_to(stored: StoredSet) -> Answer:
    """The device's answer to a set. One acceptance outweighs the refusal of a later copy."""
    acks = [ack.fields for ack in stored.acks]
    if any(ack.get(ACCEPTED) == 1 for ack in acks):
        return Answer(ACCEPTED)
    return Answer(REFUSED, str(acks[-1].get("reason") or "")) if acks else Answer(UNANSWERED)
