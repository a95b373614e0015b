"""Teaching a station while its belt runs: the piece to probe, and the lesson's commands."""

from typing import Literal

from pydantic import BaseModel, Field, FiniteFloat, Json, ValidationError

from host.fleet.answers import REFUSED, Answer
from host.fleet.commands import tell
from host.fleet.connection import Connection
from host.fleet.keys import Keys
from host.records.findings import HOTTEST_C
from shared_models.commands import PROBE_READING, TEACH
from shared_models.errors import InputError

BASE64 = "^[A-Za-z0-9+/]*={0,2}$"
TOO_OLD = "its version of Corecast cannot be taught; update it, and start it again"

_EARLY_S = 5.0  # Someone who follows a countdown may be a little ahead of it.
_REMEMBERED = 5
_COLDEST_USUAL_C = 40.6  # A °C reading that is taken for °F falls below this.


class Picture(BaseModel):
    rows: int = Field(ge=1, le=256)
    columns: int = Field(ge=1, le=256)
    pixels: str = Field(description="Base64 of a byte a pixel, row after row", pattern=BASE64)


class Piece(BaseModel):
    """The piece to probe."""

    number: int
    kind: Literal["thick", "thin", "cold", "usual"]
    lane: int = Field(description="From 1, which is at the picture's first row")
    lanes: int
    across_m: FiniteFloat
    probe_in_s: FiniteFloat = Field(description="Until the probe is to be read; then negative")
    picture: Picture


class Teaching(BaseModel):
    """A lesson that is under way."""

    wanted: int
    taken: int
    probe_delay_s: FiniteFloat
    thermocouple: bool = Field(description="Whether the station takes the readings by itself")
    piece: Piece | None


class _LessonFrame(BaseModel):
    teaching: Json[Teaching] | None = None


def teaching_in(frame: bytes) -> Teaching | None:
    """None if the station is not being taught, or its frame is malformed."""
    try:
        return _LessonFrame.model_validate_json(frame).teaching
    except ValidationError:
        return None


class DuePieces:
    """The latest pieces of a lesson whose time to be probed has come, oldest first.

    A reading is typed some seconds after it was taken, when the station may point to the next
    piece already. So it belongs to the last of these, and not to the one that is pointed to.
    """

    def __init__(self) -> None:
        self.numbers: list[int] = []
        self._last: Teaching | None = None

    def note(self, teaching: Teaching | None) -> None:
        last, self._last = self._last, teaching
        if teaching is None:
            return
        if last is None or teaching.taken < last.taken:
            self.numbers = []
        piece = teaching.piece
        if piece and piece.probe_in_s <= _EARLY_S and [piece.number] != self.numbers[-1:]:
            self.numbers = [*self.numbers, piece.number][-_REMEMBERED:]


class DoubtfulReadingError(InputError):
    """The reading is possible, but more likely a slip."""


def check_reading(probe_c: float, sure: bool) -> None:
    """Catch a wrong unit or a lost digit while the person still knows what the probe showed."""
    if probe_c > HOTTEST_C:
        raise InputError(
            f"{probe_c:.1f} °C is above boiling, which no cold spot is; check the number and "
            "whether the probe shows Fahrenheit"
        )
    if probe_c < _COLDEST_USUAL_C and not sure:
        raise DoubtfulReadingError(
            f"{probe_c:.1f} °C is cold for a cooked piece. Check the number and whether the probe "
            "shows Celsius; if it is right, enter it again"
        )


def begin(connection: Connection, keys: Keys, device: str, count: int, delay_s: float) -> Answer:
    """Ask for `count` readings of the device's current product. A count of 0 ends the lesson."""
    answer = tell(connection, keys, device, TEACH, {"count": count, "probe_delay_s": delay_s})
    is_unknown = answer.outcome == REFUSED and f"'{TEACH}' is not one of" in answer.reason
    return answer._replace(reason=TOO_OLD) if is_unknown else answer


def send_reading(
    connection: Connection, keys: Keys, device: str, piece: int, probe_c: float
) -> Answer:
    arguments = {"piece": piece, "probe_c": round(probe_c, 2)}
    answer = tell(connection, keys, device, PROBE_READING, arguments)
    if answer.outcome == REFUSED and "out of date" in answer.reason:
        # Someone else's command overtook it. Sending a reading twice does no harm.
        return tell(connection, keys, device, PROBE_READING, arguments)
    return answer
