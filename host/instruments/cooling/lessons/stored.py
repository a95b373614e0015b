"""The stored probe readings with which a product was taught, lesson by lesson."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from host.instruments.cooling.teaching.examples import MAX_READINGS
from host.records.figures import number
from host.records.rows import Filter
from host.records.store import Store
from shared_models.messages import RECORDING


class StoredReading(NamedTuple):
    piece: int
    probe_c: float
    time: datetime
    csv: str


class Lesson(NamedTuple):
    id: str  # The request that began it.
    probe_delay_s: float
    readings: list[StoredReading]


def stored_lessons(store: Store, device: str, product: str) -> list[Lesson]:
    """The latest lessons, as many as one fit can take, oldest first.

    A piece's last reading stands in the place of its earlier ones.
    """
    wanted = Filter(RECORDING, device=device, product=product)
    found: dict[tuple[str, float], dict[int, StoredReading]] = {}
    for record in reversed(store.records(wanted, MAX_READINGS, newest_first=True)):
        fields = record.fields
        piece, csv = fields.get("piece"), fields.get("csv")
        probe_c, delay_s = number(fields, "probe_c"), number(fields, "probe_delay_s")
        if isinstance(piece, int) and isinstance(csv, str) and delay_s and probe_c is not None:
            readings = found.setdefault((str(fields.get("request")), delay_s), {})
            readings[piece] = StoredReading(piece, probe_c, record.time, csv)
    return [Lesson(*key, list(readings.values())) for key, readings in found.items()]


def belonging_together(lessons: Sequence[Lesson], pushes: Sequence[datetime]) -> list[Lesson]:
    """The newest lesson, and those that it carries on after a stop or a restart.

    A lesson that follows a push is taken to begin afresh, since the line may have changed.
    """
    if not lessons:
        return []
    newest = lessons[-1]
    since = max((time for time in pushes if time < newest.readings[0].time), default=None)
    return [
        lesson
        for lesson in lessons
        if lesson.probe_delay_s == newest.probe_delay_s
        and (since is None or since < lesson.readings[0].time)
    ]
