"""The calibration loop: fit, compare with the active set, push, and roll back."""

import json
import math
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import Any, Self

from fastapi import APIRouter, HTTPException
from pydantic import Base64Bytes, BaseModel, Field, StrictInt

from host.fleet import sets
from host.fleet.commands import recording_of
from host.fleet.connection import connect
from host.fleet.devices import Device
from host.fleet.history import History, answer_to, coefficients_of, lineage_of
from host.fleet.name_clashes import shared_name
from host.fleet.product import Product
from host.instruments import UNKNOWN, descriptor_of
from host.records.rows import Filter, StoredSet
from host.records.statuses import last_known
from host.web import fitting
from host.web.api_devices import Outcome, known_device
from host.web.api_records import CONFLICT, find_record
from host.web.forms import Form, Shown
from host.web.site import Site, ThisSite
from shared_models.coefficients import CONFIGURED, CoefficientSet
from shared_models.errors import InputError
from shared_models.foods.settings import PROPERTY_FIELDS
from shared_models.messages import MAX_SEQUENCE, RECORDING

router = APIRouter(prefix="/devices/{device}", tags=["Calibration"])


class Sent(Outcome):
    standing: str = Field(
        description="accepted, refused, waiting, unanswered, replaced, cancelled or expired"
    )
    revision: int
    time: datetime
    previous_revision: int = Field(description="What a rollback goes to; 0 is the configuration")
    restores_revision: int | None
    cancels_revision: int | None
    configured: bool = Field(description="Whether it has the configuration's own values")

    @classmethod
    def of(cls, stored: StoredSet, history: History) -> Self:
        answer = answer_to(stored)
        return cls(
            outcome=answer.outcome,
            reason=answer.reason,
            standing=history.standing(stored),
            revision=stored.revision,
            time=stored.time,
            **lineage_of(stored)._asdict(),
            configured=coefficients_of(stored).method == CONFIGURED,
        )


class Calibration(BaseModel):
    method: str
    product: str
    revision: int = Field(description="The one in use; 0 if it is uncalibrated")
    form: Form
    settings: dict[str, str] = Field(description="The last known, to start the form from")
    history: list[Sent] = Field(description="Newest first")
    rollback_revision: int | None = Field(description="What a rollback would now restore")
    waiting_revision: int | None = Field(description="The set that can still be cancelled")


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
    revision: int = Field(description="The one in use when it was fitted")
    files: list[str] = Field(description="The names of what was fitted")
    settings: dict[str, str] = Field(description="What it was fitted with")
    questions: list[str] = Field(description="Why it is probably a slip, or unsuited")
    changes: list[Change]
    report: str = Field(description="What `corecast calibrate` prints")
    file_notes: list[str] = Field(description="What reading the files dropped, skipped or assumed")


class _Replacing(BaseModel, extra="forbid"):
    product: str
    revision: StrictInt | None = Field(None, description="The one in use; if it is not, 409")


class PushRequest(_Replacing):
    set: dict[str, Any]
    sure: bool = Field(False, description="Without it, a set that raises questions gets 409")


class Target(_Replacing):
    to_revision: StrictInt | None = Field(None, description="If that is not one step back, 409")


class Cancellation(BaseModel, extra="forbid"):
    product: str
    revision: StrictInt = Field(description="The one that waits; if it does not, 409")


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
    product = product_of(site, device)
    method = descriptor_of(product.instrument).method
    form = _form(product, method)
    if why := form.why_needless(_settings(product, form)):
        raise InputError(f"{device} needs no calibration: {why}")
    return calibration_of(product, method)


@router.post("/fits")
def fit(site: ThisSite, device: str, given: FitRequest) -> Fit:
    """Run `corecast calibrate`, and compare with the active set. Nothing is stored or sent."""
    product = product_of(site, device)
    sources = [_source(site, device, each) for each in given.files]
    return fit_of(product, descriptor_of(product.instrument).method, sources, given.settings)


@router.post("/sets")
def push(site: ThisSite, device: str, given: PushRequest) -> Pushed:
    """Sign and send a set, as `corecast push` does, and wait up to 10 s for the answer."""
    new = CoefficientSet.parse(json.dumps(given.set))
    with _sending(site, device, given.product) as sender:
        return Pushed.of(sender.push(new, sure=given.sure, in_use=given.revision))


@router.post("/rollbacks")
def roll_back(site: ThisSite, device: str, given: Target) -> Pushed:
    """Go back to the set before, under a new revision, as `corecast rollback` does."""
    with _sending(site, device, given.product) as sender:
        return Pushed.of(sender.roll_back(to=given.to_revision, in_use=given.revision))


@router.post("/cancellations")
def cancel(site: ThisSite, device: str, given: Cancellation) -> Pushed:
    """Put aside a set that waits for its device, as `corecast rollback --cancel` does."""
    with _sending(site, device, given.product) as sender:
        return Pushed.of(sender.cancel(revision=given.revision))


@contextmanager
def _sending(site: Site, device: str, product: str | None) -> Iterator[sets.SetSender]:
    if site.recorder.name_clashes.is_shared(device, time.monotonic()):
        raise HTTPException(CONFLICT, shared_name(device))
    try:
        with connect(site.broker) as connection:
            yield sets.SetSender(connection, site.keys, site.store, device, product)
    except (sets.OvertakenError, sets.QuestionedError) as error:
        raise HTTPException(CONFLICT, str(error)) from None


def product_of(site: Site, name: str) -> Product:
    """The one that the device is on, or was on when it was last heard."""
    device = known_device(site, name)
    told = last_known(device.status)
    if not told.get("product") and device.latest:
        told = device.latest.fields
    if descriptor_of(told.get("instrument")) is UNKNOWN or not told.get("product"):
        raise InputError(f"{name} has not said what it measures; switch it on")
    product = sets.known_product(site.store, Device(name, device.status, {}), told["product"])
    return product._replace(instrument=told["instrument"])


def calibration_of(product: Product, command: str) -> Calibration:
    """`command` is the word that follows `corecast calibrate`."""
    form = _form(product, command)
    history, settings = product.history, _settings(product, form)
    names = [each.name for each in form.settings if each.name not in form.unfilled]
    return Calibration(
        method=descriptor_of(product.instrument).method,
        product=product.name,
        revision=history.in_use,
        form=form,
        settings={name: str(settings[name]) for name in names if settings.get(name) is not None},
        history=[Sent.of(each, history) for each in reversed(history.sets.values())],
        rollback_revision=history.one_back,
        waiting_revision=history.cancellable,
    )


def fit_of(
    product: Product,
    command: str,
    sources: Sequence[fitting.Source],
    settings: Mapping[str, str],
) -> Fit:
    form, active = _form(product, command), product.sound_calibration()
    if active and not form.is_comparable(active):
        active = None
    foods = {**product.foods, **product.pushed_food()}
    new, report, notes = fitting.fit(command, form, sources, settings, active, foods)
    return Fit(
        product=product.name,
        set=new.as_dict(),
        active_revision=active.revision if active else None,
        revision=product.history.in_use,
        files=[each.name for each in sources],
        settings={name: value for name, value in settings.items() if value.strip()},
        questions=product.questions(new),
        changes=[_change(shown, active, new) for shown in form.shown],
        report=report,
        file_notes=notes,
    )


def _form(product: Product, command: str) -> Form:
    instrument = descriptor_of(product.instrument)
    if instrument.forms is None:
        raise InputError(f"a {instrument.name} needs no calibration")
    form: Form = instrument.load(instrument.forms).FORMS[command]
    return form


def _settings(product: Product, form: Form) -> dict[str, object]:
    """As the device has them: a set fills in what is left out, and a pushed food replaces one."""
    table = dict(product.described.table) if product.described else {}
    for name in product.pushed_food():
        table |= dict.fromkeys(each.name for each in PROPERTY_FIELDS) | {"food": name}
    active = product.calibration()
    with suppress(InputError):
        if active and active.method == descriptor_of(product.instrument).method:
            return {**form.supplied(active, table), **table}
    return table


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
