"""A shift's report: what was measured, what did not pass, and what was checked."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from host.instruments import descriptor_of
from host.records import figures
from host.records.rows import Filter, Record, Verification
from host.records.store import Store
from shared_models.errors import InputError
from shared_models.messages import ALERT, RESULT
from shared_models.verdict import PASS

MAX_RESULTS = 500_000
MAX_LISTED = 200


@dataclass
class Batch:
    """One device, product, lot, revision and limit, with the range of the judged `quantity`."""

    device: str
    product: str | None
    lot: str | None
    revision: int | None
    quantity: str
    probe_delay_s: float | None
    limit_c: float | None
    rules: tuple[str, ...]  # A stored lot is judged by these and by the growth of `organisms`.
    first: datetime
    last: datetime
    verdicts: Counter[str] = field(default_factory=Counter)
    organisms: list[str] = field(default_factory=list)
    lowest_c: float | None = None
    highest_c: float | None = None

    def add(self, result: Record, at_c: float | None) -> None:
        self.last = result.time
        self.verdicts[result.verdict or "none"] += 1
        organism = descriptor_of(result.instrument).by_history and result.fields.get("organism")
        if organism and str(organism) not in self.organisms:  # A result names only the worst.
            self.organisms.append(str(organism))
        if at_c is not None:
            known_c = [each for each in (self.lowest_c, self.highest_c, at_c) if each is not None]
            self.lowest_c, self.highest_c = min(known_c), max(known_c)


class Report(NamedTuple):
    """`not_passed` and `alerts` hold the first `MAX_LISTED`."""

    batches: list[Batch]
    not_passed: list[Record]
    alerts: list[Record]
    alert_count: int
    verifications: list[Verification]
    changes: list[Record]


def make_report(store: Store, wanted: Filter) -> Report:
    """Of every verdict, whatever `wanted` says: a report that hid the failures would mislead."""
    wanted = wanted._replace(kind=RESULT, verdict=None)
    if (count := store.count(wanted)) > MAX_RESULTS:
        raise InputError(
            f"{count:,} results are over a report's limit of {MAX_RESULTS:,}; "
            "choose a shorter period, or one device"
        )
    batches: dict[tuple[object, ...], Batch] = {}
    not_passed: list[Record] = []
    checks = store.verifications(wanted.device)
    probed, reported = {(check.device, check.id) for check in checks}, set()
    for result in store.each(wanted):
        fields = result.fields
        quantity, delay_s = figures.judged(fields).key, figures.number(fields, "probe_delay_s")
        labels = (result.device, result.product, result.lot, result.revision)
        limits = (figures.number(fields, "limit_c"), tuple(figures.rules(fields)))
        key = (*labels, quantity, delay_s, *limits)
        if key not in batches:
            batches[key] = Batch(*key, result.time, result.time)
        batches[key].add(result, figures.number(fields, quantity))
        if result.verdict != PASS and len(not_passed) < MAX_LISTED:
            not_passed.append(result)
        if (result.device, result.id) in probed:
            reported.add((result.device, result.id))
    alerts, devices = wanted._replace(kind=ALERT), {batch.device for batch in batches.values()}
    is_narrowed = wanted.product or wanted.lot
    changes = store.settings_changes(wanted)
    return Report(
        sorted(batches.values(), key=lambda batch: batch.device),
        not_passed,
        store.records(alerts, MAX_LISTED),
        store.count(alerts),
        [check for check in checks if (check.device, check.id) in reported],
        [each for each in changes if each.device in devices or not is_narrowed],
    )
