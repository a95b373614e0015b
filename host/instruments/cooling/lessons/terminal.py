"""A lesson in the terminal: it names each piece, counts down, and sends the typed readings."""

import base64
import queue
import re
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from edge.console import printable
from edge.files import read_text
from host.fleet.answers import ACCEPTED, Answer
from host.fleet.connection import Connection
from host.fleet.console import describe
from host.fleet.devices import read_message
from host.fleet.keys import Keys
from host.instruments.cooling.lessons import live
from host.instruments.cooling.lessons.live import DuePieces, Picture, Piece, Teaching
from host.instruments.cooling.lessons.readings_folder import ReadingsFolder
from host.instruments.cooling.teaching.progress import narrowing
from host.records.findings import against_limit
from shared_models.errors import InputError
from shared_models.messages import FRAME, RECORDING, STATUS, topic
from shared_models.units import TEMPERATURE
from shared_models.verdict import Limit

HELP = (
    "Type each reading and press Enter: 74.5, or 166F. Typing again corrects it, and 12=74.5 "
    "corrects piece 12.\nLeave out a piece that you missed. Type done to fit what there is."
)
_SHADES = " .:-=+*#%@"
_WIDEST = 24  # Pixels, each of which takes two letters.
_COUNTDOWN_S = (10, 5, 0)
_TYPED = re.compile(r"(?:(\d{1,9}) *=)?(.*)")
_POLL_S = 0.1
_FRAME_S = 10.0
# The last reading goes through the outbox, so it can come after the lesson's end.
_LAST_READING_S = 3.0


class OperatorDialog:
    """Announces pieces and reads what is typed. `send(piece, probe_c)` sends it to the station."""

    def __init__(
        self,
        device: str,
        send: Callable[[int, float], Answer],
        say: Callable[[str], None],
        limit: Limit | None = None,
    ) -> None:
        self._device = device
        self._send = send
        self._say = say
        self._limit = limit
        self._due = DuePieces()
        self._piece: int | None = None
        self._countdown_s: list[int] = []
        self._doubted: tuple[int, float] | None = None

    def see(self, teaching: Teaching | None) -> None:
        self._due.note(teaching)
        if teaching is None or (piece := teaching.piece) is None:
            return
        if piece.number != self._piece:
            self._piece = piece.number
            self._countdown_s = [
                each for each in _COUNTDOWN_S if each < piece.probe_in_s - 1 or not each
            ]
            self._say("\n".join(["", *sketch(piece.picture), _announcement(piece)]))
        if passed := [each for each in self._countdown_s if piece.probe_in_s <= each]:
            self._countdown_s = self._countdown_s[len(passed) :]
            reader = "the thermocouple reads" if teaching.thermocouple else "read the probe in"
            self._say(f"  {passed[-1]} s" if passed[-1] else f"  Now {reader} piece {self._piece}.")

    def take(self, line: str) -> None:
        """Send a typed reading. A mistake is reported, and does not end the lesson."""
        try:
            piece, probe_c = self._read(line)
            if warning := against_limit(probe_c, self._limit):
                self._say(f"  {warning}")
            answer = self._send(piece, probe_c)
        except InputError as error:
            self._say(f"  Not taken: {error}.")
            return
        if answer.outcome != ACCEPTED:
            self._say(f"  {describe(self._device, 'the reading', answer)}")

    def _read(self, line: str) -> tuple[int, float]:
        typed = _TYPED.match(line.strip())
        assert typed  # The pattern matches any text.
        probe_c = TEMPERATURE.parse(typed[2])
        if not typed[1] and not self._due.numbers:
            raise InputError("no piece is due yet")
        reading = int(typed[1] or self._due.numbers[-1]), probe_c
        sure, self._doubted = reading == self._doubted, reading
        live.check_reading(probe_c, sure)
        return reading


def _announcement(piece: Piece) -> str:
    return (
        f"Piece {piece.number}, a {piece.kind} one: lane {piece.lane} of {piece.lanes}, "
        f"{1e3 * piece.across_m:.0f} mm across the belt. "
        f"Read it in {max(piece.probe_in_s, 0):.0f} s."
    )


def sketch(picture: Picture) -> Iterator[str]:
    """The picture in letters, the warmest the densest.

    >>> list(sketch(Picture(rows=2, columns=2, pixels="AP+AAA==")))
    ['    @@', '  ++']
    """
    try:
        levels = base64.b64decode(picture.pixels)
    except ValueError:
        return
    stride = -(-max(picture.rows, picture.columns) // _WIDEST)
    for row in range(0, picture.rows, stride):
        line = levels[row * picture.columns : (row + 1) * picture.columns : stride]
        letters = "".join(2 * _SHADES[level * len(_SHADES) // 256] for level in line)
        if letters.strip():
            yield f"  {letters}".rstrip()


class TerminalLesson:
    """Runs one lesson. It needs two connections, since one that awaits an answer hears no more."""

    def __init__(
        self,
        connections: tuple[Connection, Connection],
        keys: Keys,
        device: str,
        wanted: Mapping[str, object],
        folder: ReadingsFolder,
        say: Callable[[str], None],
        limit: Limit | None,
    ) -> None:
        """`wanted` holds the `product` and `probe_delay_s` that each reading must have."""
        self._commands, self._listener = connections
        self._keys = keys
        self._device = device
        self._wanted = wanted
        self._delay_s = float(str(wanted["probe_delay_s"]))
        self._folder = folder
        self._say = say
        send = partial(live.send_reading, self._commands, keys, device)
        self._dialog = OperatorDialog(device, send, say, limit)
        self._ended_s: float | None = None  # This is when the station stopped teaching.
        self._is_over = False

    def run(self, count: int, typed: "queue.SimpleQueue[str]") -> None:
        """Run until the folder has `count` readings, the lesson ends, or the user is done."""
        topics = [topic(self._device, what) for what in (FRAME, RECORDING, STATUS)]
        with self._listener.listening(*topics):
            is_ours = self._begin(count - len(self._folder.files))
            self._say(HELP)
            try:
                self._follow(count, typed)
            finally:  # Whoever began a lesson ends it.
                if is_ours and not self._is_over and len(self._folder.files) < count:
                    with suppress(InputError):
                        live.begin(self._commands, self._keys, self._device, 0, self._delay_s)

    def _begin(self, count: int) -> bool:
        """Begin a lesson. If one is already under way, join it and return False."""
        answer = live.begin(self._commands, self._keys, self._device, count, self._delay_s)
        if answer.outcome == ACCEPTED:
            product = printable(self._wanted["product"])
            self._say(f"{self._device} is being taught {product}, and goes on judging meanwhile.")
            return True
        arriving = self._listener.deliveries(_FRAME_S) if "taught already" in answer.reason else ()
        lessons = (live.teaching_in(payload) for name, payload in arriving if name.endswith(FRAME))
        if (teaching := next(filter(None, lessons), None)) is None:
            raise InputError(describe(self._device, "the lesson", answer))
        if teaching.probe_delay_s != self._delay_s:
            raise InputError(
                f"{self._device} is in a lesson at {teaching.probe_delay_s:g} s; join it with "
                "that --probe-delay, or end it on the page"
            )
        self._say(f"Joined the lesson under way, at {teaching.taken} of {teaching.wanted}.")
        return False

    def _follow(self, count: int, typed: "queue.SimpleQueue[str]") -> None:
        while len(self._folder.files) < count:
            for name, payload in self._listener.deliveries(_POLL_S):
                self._hear(name.rpartition("/")[2], payload, count)
            if self._is_over and len(self._folder.files) < count:
                self._say("The lesson has ended on the station.")
                return
            while not typed.empty():
                if (line := typed.get().strip()).lower() == "done":
                    return
                if line:
                    self._dialog.take(line)

    def _hear(self, what: str, payload: bytes, count: int) -> None:
        if what == FRAME:
            self._dialog.see(teaching := live.teaching_in(payload))
            now_s = time.monotonic()
            self._ended_s = None if teaching else self._ended_s or now_s
            self._is_over |= now_s - (self._ended_s or now_s) > _LAST_READING_S
            return
        fields = read_message(payload)
        if what == STATUS and fields.get("state") != "online":
            self._is_over = True
        if what == RECORDING and self._is_reading(fields) and self._folder.keep(fields):
            self._say(
                f"  Piece {fields['piece']}: {fields['probe_c']:.1f} °C. {self._tally(count)}"
            )

    def _is_reading(self, fields: Mapping[str, Any]) -> bool:
        kinds = {"piece": (int,), "probe_c": (int, float), "csv": (str,)}
        return all(isinstance(fields.get(key), kind) for key, kind in kinds.items()) and all(
            fields.get(key) == value for key, value in self._wanted.items()
        )

    def _tally(self, count: int) -> str:
        files, interval = self._folder.files, ""
        with suppress(InputError):  # The fit will say what is wrong.
            for _, u95_k in narrowing([read_text(path) for path in files])[-1:]:
                interval = f"; the interval is about ± {u95_k:.1f} K"
        return f"That makes {len(files)} of {count}{interval}."
