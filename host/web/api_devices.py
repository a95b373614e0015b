"""The devices: what they are, how they are, and telling them what to do."""

import threading
import time
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, Literal

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field, StrictFloat, StrictInt

from host.descriptor import InstrumentInfo
from host.fleet import devices, presence
from host.fleet.commands import LabelName, StaleError, tell, tell_unless_changed
from host.fleet.connection import connect
from host.fleet.name_clashes import shared_name
from host.instruments import INSTRUMENTS, UNKNOWN
from host.records import findings
from host.records.latest import highest_sequence, latest_results
from host.records.rows import Filter, Record, Status
from host.web.api_records import CONFLICT, Row
from host.web.site import Site, ThisSite
from shared_models.errors import quoted
from shared_models.messages import DeviceName

router = APIRouter(tags=["Devices"])

_SENDING: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)  # One for each device.
_CHANGES_SHOWN = timedelta(hours=12)
_NAME = DeviceName("device", "the device's name")


class Device(BaseModel):
    name: str
    state: presence.State = Field(description="unknown while this host cannot hear it")
    heard: datetime | None = Field(description="When a status last came from the device itself")
    enrolled: bool = Field(description="Whether this host has its key")
    revisions: dict[str, int] = Field(description="By product")
    status: dict[str, Any] = Field(description="Its latest status payload")
    latest: Row | None = Field(description="Its latest result, by sequence")
    age_s: float | None = Field(description="Of that result")
    current: bool = Field(description="Whether that result's verdict speaks for the present")
    why_past: str | None = Field(description="Why it does not")
    name_shared: bool = Field(description="Whether two devices are running under this name")
    changes: list[Row] = Field(description="Its alerts of changed settings in the last 12 hours")


class Fleet(BaseModel):
    recording: bool = Field(description="Whether this host reaches the broker and the database")
    devices: list[Device]


class Instruments(BaseModel):
    instruments: Sequence[InstrumentInfo]
    unknown: InstrumentInfo = Field(description="For the results of any other instrument")


class Order(BaseModel, extra="forbid"):
    command: Literal["record", "measure", "choose_product", "set_lot"]
    arguments: dict[str, str | StrictInt | StrictFloat] = Field(
        {}, description="count and duration_s; none; product; or lot and operator"
    )
    expected: dict[LabelName, str | None] | None = Field(
        None, description="As the sender last saw them. If any has changed, the answer is 409"
    )


class Outcome(BaseModel):
    outcome: str = Field(description="accepted, refused, waiting (it is offline) or unanswered")
    reason: str


@router.get("/devices")
def fleet(site: ThisSite) -> Fleet:
    """Every device that has connected or is enrolled, by name."""
    statuses = {status.device: status for status in site.store.statuses()}
    enrolled = set(site.keys.devices())
    return Fleet(
        recording=site.recorder.listening.is_set(),
        devices=[
            _describe(site, name, statuses.get(name), name in enrolled)
            for name in sorted(enrolled | statuses.keys())
        ],
    )


@router.get("/instruments")
async def instruments() -> Instruments:
    """What each instrument's results mean, and the words that the page shows them with."""
    return Instruments(instruments=INSTRUMENTS, unknown=UNKNOWN)


@router.post("/devices/{device}/commands")
def command(site: ThisSite, device: str, order: Order) -> Outcome:
    """Send a signed command, as `corecast tell` does, and wait up to 10 s for the answer."""
    site.keys.require(device)
    if site.recorder.name_clashes.is_shared(device, time.monotonic()):
        raise HTTPException(CONFLICT, shared_name(device))
    told = (site.keys, device, order.command, order.arguments)
    with _SENDING[device], connect(site.broker) as connection:
        try:
            if order.expected is None:
                answer = tell(connection, *told)
            else:
                answer = tell_unless_changed(connection, *told, order.expected)
        except StaleError as error:
            raise HTTPException(CONFLICT, str(error)) from None
    return Outcome(outcome=answer.outcome, reason=answer.reason)


def known_device(site: Site, name: str) -> Device:
    status = site.store.status(_NAME.read(name))
    if status is None:
        raise HTTPException(404, f"{quoted(name)} has never connected; check the name, or start it")
    return _describe(site, name, status, name in site.keys.devices())


def _describe(site: Site, name: str, status: Status | None, enrolled: bool) -> Device:
    device, now = devices.Device(name, status.fields if status else {}, {}), datetime.now(UTC)
    heard = status.heard if status else None
    silent_s = (now - heard).total_seconds() if heard else None
    listened_s = site.recorder.listened_s()
    state = presence.state_of(device.status, silent_s, listened_s) if status else "offline"
    latest = next(iter(latest_results(site.store, name)), None)
    is_shared = site.recorder.name_clashes.is_shared(name, time.monotonic())
    why_past: str | None = "two devices have this name" if is_shared else "the device is not heard"
    live = status if state == "online" else None
    if latest and live and not is_shared:
        why_past = _why_past(site, latest, live, now)
    changed = site.store.settings_changes(Filter(start=now - _CHANGES_SHOWN, device=name))
    return Device(
        name=name,
        state=state,
        heard=heard,
        enrolled=enrolled,
        revisions=device.revisions,
        status=dict(device.status),
        latest=Row.of(latest) if latest else None,
        age_s=presence.age_s(latest, live, now) if latest else None,
        current=why_past is None,
        why_past=why_past if latest else None,
        name_shared=is_shared,
        changes=[Row.of(each) for each in changed],
    )


def _why_past(site: Site, latest: Record, status: Status, now: datetime) -> str | None:
    if any(findings.refuted(site.store, [latest])):
        return "a probe has shown it to be wrong"
    highest = highest_sequence(site.store, latest.device, latest.stream or "")
    return presence.why_past(latest, status, highest, now)
