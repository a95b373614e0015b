"""The calibration loop: fit, compare with the active set, push, and roll back."""

import json
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple, Self

from fastapi import APIRouter
from pydantic import Base64Bytes, BaseModel, Field

from edge.instruments import METHODS
from host.fleet import sets
from host.fleet.answers import ACCEPTED, REFUSED
from host.fleet.connection import connect
from host.fleet.orders import recording_of
from host.records.rows import Filter, StoredSet
from host.web import fitting
from host.web.api_devices import Outcome, known_device
from host.web.api_records import find_record
from host.web.forms import FORMS, TAUGHT, Form, Shown
from host.web.site import Site, ThisSite
from shared_models.coefficients import CONFIGURED, CoefficientSet
from shared_models.documents import read_object
from shared_models.errors import InputError
from shared_models.foods.sets import unpack
from shared_models.messages import MAX_BYTES, MAX_SEQUENCE, RECORDING, DeviceName
from shared_models.taught import is_taught

router = APIRouter(prefix="/devices/{device}", tags=["Calibration"])

_PRODUCT = DeviceName("product", "the product's name")


class Sent(Outcome):
    revision: int
    time: datetime
    previous_revision: int = Field(description="What a rollback goes to; 0 is the configuration")
    restores_revision: int | None
    configured: bool = Field(description="Whether it has the configuration's own values")

    @classmethod
    def of(cls, stored: StoredSet) -> Self:
        answer, (previous, restores) = sets.answer_to(stored), sets.lineage_of(stored)
        return cls(
            outcome=answer.outcome,
            reason=answer.reason,
            revision=stored.revision,
            time=stored.time,
            previous_revision=previous,
            restores_revision=restores,
            configured=sets.coefficients_of(stored).method == CONFIGURED,
        )


class Calibration(BaseModel):
    method: str
    product: str
    revision: int = Field(description="The one in use; 0 if it is uncalibrated")
    form: Form
    settings: dict[str, str] = Field(description="The device's own, to start the form from")
    history: list[Sent] = Field(description="Newest first")


class File(BaseModel, extra="forbid"):
    """Either a `recording`, or a `name` and `content`."""

    slot: str
    recording: int | None = Field(None, ge=1, le=MAX_SEQUENCE, description="A record's number")
    name: str = Field("", max_length=1000)
    content: Base64Bytes = Field(b"", description="In base64")


class FitRequest(BaseModel, extra="forbid"):
    files: list[File] = Field(max_length=50)
    settings: dict[str, str] = Field({}, description='By name, each with its unit, as in "37mm"')


class Change(BaseModel):
    label: str
    unit: str
    active: float | None
    new: float | None
    new_u95: float | None


class Fit(BaseModel):
    product: str
    set: dict[str, Any] = Field(description="What `corecast calibrate` writes")
    active_revision: int | None = Field(description="Null if this host holds no active calibration")
    changes: list[Change]
    report: str = Field(description="What `corecast calibrate` prints")
    file_notes: list[str] = Field(description="What reading the files dropped, skipped or assumed")


class Target(BaseModel, extra="forbid"):
    product: str


class PushRequest(Target):
    set: dict[str, Any]


class Pushed(Outcome):
    revision: int
    restores_revision: int | None
    configured: bool = Field(description="Whether it has the configuration's own values")

    @classmethod
    def of(cls, push: sets.Push) -> Self:
        outcome, reason, _ = push.answer
        return cls(
            outcome=outcome,
            reason=reason,
            revision=push.revision,
            restores_revision=push.restores,
            configured=push.configured,
        )


@router.get("/calibration")
def calibration(site: ThisSite, device: str) -> Calibration:
    """What a fit needs for the product that the device is on, and the sets sent for it so far."""
    job = job_of(site, device)
    if job.method == "probe" and job.settings.get("kind", "point") != "point":
        raise InputError(f"{device} needs no calibration: only a point probe takes one")
    return calibration_of(job, job.method)


@router.post("/fits")
def fit(site: ThisSite, device: str, given: FitRequest) -> Fit:
    """Run `corecast calibrate`, and compare with the active set. Nothing is stored or sent."""
    job = job_of(site, device)
    sources = [_source(site, device, each) for each in given.files]
    return fit_of(job, job.method, sources, given.settings)


@router.post("/sets")
def push(site: ThisSite, device: str, given: PushRequest) -> Pushed:
    """Sign and send a set, as `corecast push` does, and wait up to 10 s for the answer."""
    new = CoefficientSet.parse(json.dumps(given.set))
    with connect(site.broker) as connection:
        return Pushed.of(sets.push(connection, site.keys, site.store, device, new, given.product))


@router.post("/rollbacks")
def roll_back(site: ThisSite, device: str, given: Target) -> Pushed:
    """Go back to the set before, under a new revision, as `corecast rollback` does."""
    with connect(site.broker) as connection:
        return Pushed.of(sets.roll_back(connection, site.keys, site.store, device, given.product))


class Job(NamedTuple):
    method: str
    product: str
    revision: int
    settings: dict[str, Any]
    history: list[StoredSet]


def job_of(site: Site, name: str) -> Job:
    device = known_device(site, name)
    # A last will names no product, but the last result does.
    told = (
        device.status if device.status.get("product") or not device.latest else device.latest.fields
    )
    method = METHODS.get(str(told.get("instrument")))
    if not method or not told.get("product"):
        raise InputError(f"{name} has not said what it measures; switch it on")
    product, settings = _PRODUCT.read(told["product"]), {}
    with suppress(InputError):
        settings = read_object(str(told.get("settings")), MAX_BYTES)
    history = site.store.sets(name, product)
    # Its status can lag its acknowledgement.
    taken = [each.revision for each in history if sets.answer_to(each).outcome == ACCEPTED]
    return Job(method, product, max([device.revisions.get(product, 0), *taken]), settings, history)


def calibration_of(job: Job, form_name: str) -> Calibration:
    form = FORMS[form_name]
    names = [each.name for each in form.settings if each.name not in form.unfilled]
    return Calibration(
        method=job.method,
        product=job.product,
        revision=job.revision,
        form=form,
        settings={name: str(job.settings[name]) for name in names if name in job.settings},
        history=[Sent.of(each) for each in reversed(job.history)],
    )


def fit_of(
    job: Job, form_name: str, sources: Sequence[fitting.Source], settings: Mapping[str, str]
) -> Fit:
    active = _active_calibration(job)
    if active and is_taught(active) != (form_name == TAUGHT):
        active = None  # One tells the core and the other the cold spot later, so neither compares.
    new, report, notes = fitting.fit(form_name, sources, settings, active)
    return Fit(
        product=job.product,
        set=new.as_dict(),
        active_revision=active.revision if active else None,
        changes=[_change(shown, active, new) for shown in FORMS[form_name].shown],
        report=report,
        file_notes=notes,
    )


def _active_calibration(job: Job) -> CoefficientSet | None:
    """A food's set may carry one. A rollback to the configuration has none that the host knows."""
    for stored in job.history:
        if stored.revision == job.revision and sets.answer_to(stored).outcome != REFUSED:
            active = sets.coefficients_of(stored)
            return None if active.method == CONFIGURED else unpack(active)[1]
    return None


def _source(site: Site, device: str, file: File) -> fitting.Source:
    if file.recording is None:
        return fitting.Source(file.slot, file.name, file.content)
    fields = find_record(site.store, Filter(RECORDING, device=device, number=file.recording)).fields
    csv = recording_of(fields).csv
    return fitting.Source(file.slot, f"recording-{file.recording}", csv.encode())


def _change(shown: Shown, active: CoefficientSet | None, new: CoefficientSet) -> Change:
    def scaled(table: dict[str, Any], is_logarithm: bool = False) -> float | None:
        value = table.get(shown.key)
        if not isinstance(value, int | float):
            return None
        return shown.scale * (math.expm1(value) if is_logarithm else value)

    is_logarithm = shown.key.startswith("ln_")
    return Change(
        label=shown.label,
        unit=shown.unit,
        active=scaled(active.values, is_logarithm) if active else None,
        new=scaled(new.values, is_logarithm),
        new_u95=scaled(new.fit.get("u95", {})),
    )
