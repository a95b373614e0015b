"""A lesson in the terminal: it names each piece, counts down, and passes on what is typed."""

import base64
import re
from collections.abc import Callable, Iterator

from host.fleet.answers import ACCEPTED, Answer
from host.fleet.console import describe
from host.instruments.cooling.lessons import live as lessons
from host.instruments.cooling.lessons.live import DuePieces, Picture, Piece, Teaching
from host.records.findings import against_limit
from shared_models.errors import InputError
from shared_models.units import TEMPERATURE
from shared_models.verdict import Limit

HELP = (
    "Type each reading and press Enter: 74.5, or 166F. Typing again corrects it, and 12=74.5 "
    "corrects piece 12.\nLeave out a piece that you missed. Type done to fit what there is."
)
_SHADES = " .:-=+*#%@"
_WIDEST = 24  # Pixels, each of which takes two letters.
_CALLS_S = (10, 5, 0)
_TYPED = re.compile(r"(?:(\d{1,9}) *=)?(.*)")


class Prompter:
    """`send(piece, probe_c)` gives a reading to the station."""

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
        self._calls_s: list[int] = []
        self._doubted: tuple[int, float] | None = None

    def see(self, teaching: Teaching | None) -> None:
        self._due.note(teaching)
        if teaching is None or (piece := teaching.piece) is None:
            return
        if piece.number != self._piece:
            self._piece = piece.number
            self._calls_s = [each for each in _CALLS_S if each < piece.probe_in_s - 1 or not each]
            self._say("\n".join(["", *sketch(piece.picture), _naming(piece)]))
        if passed := [each for each in self._calls_s if piece.probe_in_s <= each]:
            self._calls_s = self._calls_s[len(passed) :]
            reader = "the thermocouple reads" if teaching.thermocouple else "read the probe in"
            self._say(f"  {passed[-1]} s" if passed[-1] else f"  Now {reader} piece {self._piece}.")

    def take(self, line: str) -> None:
        """A slip is told, and does not end the lesson."""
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
        lessons.check_reading(probe_c, sure)
        return reading


def _naming(piece: Piece) -> str:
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
