"""Teaching a station's product while the belt runs: lessons, readings, and the fit to them."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query
from pydantic import BaseModel, Field

from host.fleet.connection import connect
from host.fleet.product import Product
from host.instruments.cooling import DESCRIPTOR
from host.instruments.cooling.lessons import live
from host.instruments.cooling.lessons.stored import Lesson, belonging_together, stored_lessons
from host.instruments.cooling.live_picture import frames_of
from host.instruments.cooling.teaching.progress import narrowing
from host.records.findings import against_limit, limit_of
from host.records.latest import latest_results
from host.web import fitting
from host.web.api_calibration import Calibration, Fit, calibration_of, fit_of, product_of
from host.web.api_devices import Outcome
from host.web.api_records import CONFLICT, Real, Whole
from host.web.site import Site, ThisSite
from shared_models.errors import InputError, quoted

router = APIRouter(prefix="/devices/{device}/teaching", tags=["Teaching"])

_MAX_LESSONS = 50


class TakenReading(BaseModel):
    piece: Whole
    probe_c: Real


class StoredLesson(BaseModel):
    id: str
    began: datetime
    probe_delay_s: float
    readings: list[TakenReading] = Field(description="Oldest first, as last corrected")
    usual: bool = Field(description="Whether it is the newest lesson, or one that this carries on")


class Course(Calibration):
    lessons: list[StoredLesson] = Field(description="Newest first")
    due: list[int] = Field(description="The pieces lately due; a reading is usually for the last")


class LessonOrder(BaseModel, extra="forbid"):
    count: Whole = Field(description="The readings wanted; 0 ends the lesson")
    probe_delay_s: Real = Field(description="From the oven until the probe is read")


class TypedReading(TakenReading, extra="forbid"):
    sure: bool = Field(False, description="Without it, a reading that looks like a slip gets 409")


class ReadingOutcome(Outcome):
    warning: str | None = Field(description="What to do, if the reading misses the limit")


class Width(BaseModel):
    readings: int
    u95_k: float


class LessonsFit(BaseModel, extra="forbid"):
    lessons: list[str] = Field(max_length=_MAX_LESSONS)
    settings: dict[str, str] = {}


@router.get("")
def course(site: ThisSite, device: str) -> Course:
    """The current product's lessons and sets. The piece to probe is in the device's frame."""
    product = _station_product(site, device)
    stored = stored_lessons(site.store, device, product.name)
    pushes = [sent.time for sent in product.history.sets.values()]
    usual = {each.id for each in belonging_together(stored, pushes)}
    return Course(
        **dict(calibration_of(product, "belt")),
        lessons=[_describe(each, each.id in usual) for each in reversed(stored)],
        due=frames_of(site).due(device),
    )


@router.post("/lessons")
def begin(site: ThisSite, device: str, given: LessonOrder) -> Outcome:
    """Begin or end a lesson, as `corecast teach` does. The station goes on judging."""
    with connect(site.broker) as connection:
        answer = live.begin(connection, site.keys, device, given.count, given.probe_delay_s)
    return Outcome(outcome=answer.outcome, reason=answer.reason)


@router.post("/readings")
def reading(site: ThisSite, device: str, given: TypedReading) -> ReadingOutcome:
    """Give or correct what the probe read in a piece that the station pointed to."""
    try:
        live.check_reading(given.probe_c, given.sure)
    except live.DoubtfulReadingError as doubt:
        raise HTTPException(CONFLICT, str(doubt)) from None
    with connect(site.broker) as connection:
        answer = live.send_reading(connection, site.keys, device, given.piece, given.probe_c)
    latest = latest_results(site.store, device)  # The piece was judged before it fell due.
    warning = against_limit(given.probe_c, limit_of(latest[0])) if latest else None
    return ReadingOutcome(outcome=answer.outcome, reason=answer.reason, warning=warning)


@router.get("/widths")
def widths(
    site: ThisSite, device: str, lesson: Annotated[list[str], Query(max_length=_MAX_LESSONS)]
) -> list[Width]:
    """A quick forecast of the interval's half-width, as these lessons' readings came in."""
    chosen = _chosen(site, device, _station_product(site, device), lesson)
    texts = [reading.csv for each in chosen for reading in each.readings]
    return [Width(readings=count, u95_k=u95_k) for count, u95_k in narrowing(texts)]


@router.post("/fits")
def fit(site: ThisSite, device: str, given: LessonsFit) -> Fit:
    """Run `corecast calibrate belt` on these lessons' readings. Nothing is stored or sent."""
    product = _station_product(site, device)
    chosen = _chosen(site, device, product, given.lessons)
    sources = [
        fitting.Source("pieces", f"lesson-{at}-piece-{reading.piece}", reading.csv.encode())
        for at, lesson in enumerate(chosen, 1)
        for reading in lesson.readings
    ]
    return fit_of(product, "belt", sources, given.settings)


def _station_product(site: Site, device: str) -> Product:
    product = product_of(site, device)
    if product.instrument != DESCRIPTOR.name:
        raise InputError(f"{device} is not a conveyor station, and only those are taught")
    return product


def _chosen(site: Site, device: str, product: Product, ids: list[str]) -> list[Lesson]:
    chosen = [each for each in stored_lessons(site.store, device, product.name) if each.id in ids]
    if unknown := set(ids) - {each.id for each in chosen}:
        raise InputError(f"{device} has no lesson {quoted(min(unknown))} for {product.name}")
    if not chosen:
        raise InputError("there are no readings to fit; begin a lesson, or tick an earlier one")
    if len({each.probe_delay_s for each in chosen}) > 1:
        raise InputError("these lessons were probed at different delays; tick those of one delay")
    return chosen


def _describe(lesson: Lesson, usual: bool) -> StoredLesson:
    return StoredLesson(
        id=lesson.id,
        began=lesson.readings[0].time,
        probe_delay_s=lesson.probe_delay_s,
        readings=[TakenReading(piece=each.piece, probe_c=each.probe_c) for each in lesson.readings],
        usual=usual,
    )
