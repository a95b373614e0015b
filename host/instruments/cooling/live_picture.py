"""Each station's latest thermal picture. Pictures are only shown, never stored."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel, Field, FiniteFloat, Json, ValidationError

from edge.delivery.broker import Broker
from host.fleet.connection import connect
from host.instruments.cooling import DESCRIPTOR
from host.instruments.cooling.lessons.live import BASE64, DuePieces, Teaching, teaching_in
from host.web.site import Site, ThisSite
from shared_models.errors import InputError
from shared_models.messages import FRAME, topic

router = APIRouter(tags=["Devices"])

_FRESH_S = 5.0
_MAX_BYTES = 100_000
_MAX_STATIONS = 500
_POLL_S, _RETRY_S = 0.2, 2.0


class Outline(BaseModel):
    """An item's middle and extent, in pixels. One that is still being measured has no verdict."""

    column: FiniteFloat
    row: FiniteFloat
    length: FiniteFloat
    width: FiniteFloat
    surface_c: FiniteFloat | None = None
    core_c: FiniteFloat | None = None
    reached_c: FiniteFloat | None = Field(None, description="What a taught product is judged by")
    verdict: Literal["pass", "fail", "uncertain"] | None = None
    pointed: bool = Field(False, description="Whether it is the piece to probe")


class Frame(BaseModel):
    format: Literal[1]
    rows: int = Field(ge=1, le=256)
    columns: int = Field(ge=1, le=256)
    low_c: FiniteFloat
    high_c: FiniteFloat
    pixels: str = Field(
        description="Base64 of a byte a pixel, row after row: 0 is low_c and 255 is high_c",
        pattern=BASE64,
    )
    moving: bool = Field(description="Whether it is a belt, which runs toward higher columns")
    items: Json[list[Outline]]
    teaching: Json[Teaching] | None = None


class Frames:
    def __init__(self, broker: Broker) -> None:
        self._broker = broker
        self._latest: dict[str, tuple[float, bytes]] = {}
        self._due: dict[str, DuePieces] = {}

    def latest(self, device: str) -> Frame | None:
        """None if it is old or malformed: a frozen picture must not pass for a live one."""
        arrived_s, payload = self._latest.get(topic(device, FRAME), (0.0, b""))
        try:
            return Frame.model_validate_json(payload) if _is_fresh(arrived_s) else None
        except ValidationError:
            return None

    def due(self, device: str) -> list[int]:
        """Kept here, so that every browser and every reload gives a reading to the same piece."""
        pieces = self._due.get(topic(device, FRAME))
        return pieces.numbers if pieces else []

    def run(self, stop: threading.Event) -> None:
        while not stop.is_set():
            with suppress(InputError):  # The recorder tells of a broker that is away.
                self._listen(stop)
            self._latest = {}
            stop.wait(_RETRY_S)

    def _listen(self, stop: threading.Event) -> None:
        with connect(self._broker) as connection, connection.listening(topic("+", FRAME)):
            while not stop.is_set():
                latest = {name: held for name, held in self._latest.items() if _is_fresh(held[0])}
                self._latest = latest
                self._due = {name: due for name, due in self._due.items() if name in latest}
                for name, payload in connection.deliveries(_POLL_S):
                    has_room = name in latest or len(latest) < _MAX_STATIONS
                    if has_room and len(payload) <= _MAX_BYTES:
                        latest[name] = time.monotonic(), payload
                        self._due.setdefault(name, DuePieces()).note(teaching_in(payload))


@contextmanager
def listening(broker: Broker) -> Iterator[Frames]:
    frames, stop = Frames(broker), threading.Event()
    # Not joined: it holds nothing, and may be waiting for a broker that does not answer.
    threading.Thread(target=frames.run, args=(stop,), name="frames", daemon=True).start()
    try:
        yield frames
    finally:
        stop.set()


def frames_of(site: Site) -> Frames:
    frames: Frames = site.listeners[DESCRIPTOR.name]
    return frames


@router.get("/devices/{device}/frame")
async def frame(site: ThisSite, device: str) -> Frame | None:
    """A station's latest thermal picture, or null if it has sent none for 5 s."""
    return frames_of(site).latest(device)


def _is_fresh(arrived_s: float) -> bool:
    return time.monotonic() - arrived_s < _FRESH_S
