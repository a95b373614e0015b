"""The devices: how they are, what they see, and telling them what to do."""

from datetime import UTC, datetime, timedelta
from typing import Any, Literal

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field

from host.fleet import devices
from host.fleet.connection import connect
from host.fleet.orders import tell
from host.records.rows import Filter, Status
from host.web.api_records import Row
from host.web.frames import Frame
from host.web.site import Site, ThisSite
from shared_models.errors import quoted
from shared_models.messages import DeviceName

router = APIRouter(tags=["Devices"])

_SILENT_AFTER = timedelta(seconds=60)  # Six heartbeats.
_NAME = DeviceName("device", "the device's name")


class Device(BaseModel):
    name: str
    state: Literal["online", "offline", "unknown"] = Field(
        description="unknown while this host cannot hear it"
    )
    heard: datetime | None
    enrolled: bool = Field(description="Whether this host has its key")
    revisions: dict[str, int] = Field(description="By product")
    status: dict[str, Any] = Field(description="Its latest status payload")
    latest: Row | None = Field(description="Its latest result")


class Fleet(BaseModel):
    recording: bool = Field(description="Whether this host reaches the broker and the database")
    devices: list[Device]


class Order(BaseModel, extra="forbid"):
    command: Literal["record", "measure", "choose_product", "set_lot"]
    arguments: dict[str, str | int | float] = Field(
        {}, description="count and duration_s; none; product; or lot and operator"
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


@router.get("/devices/{device}/frame")
async def frame(site: ThisSite, device: str) -> Frame | None:
    """A station's latest thermal picture, or null if it has sent none for 5 s."""
    return site.frames.latest(device)


@router.post("/devices/{device}/commands")
def command(site: ThisSite, device: str, order: Order) -> Outcome:
    """Send a signed command, as `corecast tell` does, and wait up to 10 s for the answer."""
    with connect(site.broker) as connection:
        answer = tell(connection, site.keys, device, order.command, order.arguments)
    return Outcome(outcome=answer.outcome, reason=answer.reason)


def known_device(site: Site, name: str) -> Device:
    status = site.store.status(_NAME.read(name))
    if status is None:
        raise HTTPException(404, f"{quoted(name)} has never connected; check the name, or start it")
    return _describe(site, name, status, name in site.keys.devices())


def _describe(site: Site, name: str, status: Status | None, enrolled: bool) -> Device:
    device = devices.Device(name, status.fields if status else {}, {})
    state: Literal["online", "offline", "unknown"] = "offline"
    if status and device.online:
        is_fresh = datetime.now(UTC) - status.received < _SILENT_AFTER
        state = "online" if is_fresh and site.recorder.listening.is_set() else "unknown"
    latest = site.store.records(Filter(device=name), limit=1, newest_first=True)
    return Device(
        name=name,
        state=state,
        heard=status.received if status else None,
        enrolled=enrolled,
        revisions=device.revisions,
        status=dict(device.status),
        latest=Row.of(latest[0]) if latest else None,
    )
