"""Where a table starts, whatever stands above it, and what separates its cells."""

import csv
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, takewhile
from typing import NamedTuple

from host.reading.cells import COMMENT, is_stamp, is_value, split
from host.reading.headings import Heading, known_unit, read_heading

MAX_COLUMNS = 1000
MAX_TITLE_ROWS = 200

_HEAD_LETTERS = 400_000
_SEPARATORS = "\t;,| "  # The comma comes late, as it may be a decimal mark.
_MOST_SUBHEADINGS = 8
_SURE_ROWS = 20  # A summary above the readings is shorter than this.


class _Row(NamedTuple):
    line: int
    cells: list[str]


class Header(NamedTuple):
    """A table's headings. `rows` counts the rows of values below them, up to `_SURE_ROWS`."""

    separator: str
    headings: list[Heading]
    last_line: int
    rows: int


class _TimeFinder:
    """Finds the columns of time in a row that may hold the headings."""

    def __init__(self, time_name: str) -> None:
        self._name = time_name.lower()
        # The search for the headings meets each cell many times.
        self._is_time = lru_cache(maxsize=4096)(lambda cell: read_heading(cell).is_time())

    def columns(self, cells: list[str]) -> list[int]:
        """Those that the user chose, if there are any, and else those that are named as times."""
        if not self._name or any(map(is_value, cells[:2])):
            return self.named(cells)
        chosen = [at for at, cell in enumerate(cells) if self._name in (cell.lower(), str(at + 1))]
        return chosen or self.named(cells)

    def named(self, cells: list[str]) -> list[int]:
        times = [at for at, cell in enumerate(cells) if self._is_time(cell)]
        # LabVIEW's preamble says "Time" once for each channel.
        is_preamble = len(times) > 1 and [cells[at] for at in times] == cells[1:2] * len(times)
        return [] if is_preamble else times


def find_header(text: str, time_name: str) -> Header | None:
    """The headings with the most times below them. If there are none, the columns are numbered.

    `time_name` is the heading or number that the user gave for the time, if any.
    """
    heads = {separator: _head(text, separator) for separator in _SEPARATORS}
    best, finder = None, _TimeFinder(time_name)
    for separator, rows in heads.items():
        if separator == " " and best and best.rows:
            break
        for at in range(min(len(rows), MAX_TITLE_ROWS + 1)):
            header = _header_at(rows[at:], separator, finder)
            if header and (best is None or _displaces(header, best)):
                best = header
            if best and best.rows == _SURE_ROWS:
                return best
    return best or _numbered(heads, time_name)


def _displaces(later: Header, earlier: Header) -> bool:
    """The first part of a log that goes on under new headings must not pass for a title."""
    alike = [heading.words for heading in later.headings] == [h.words for h in earlier.headings]
    return later.rows > earlier.rows and not (alike and earlier.rows)


def _head(text: str, separator: str) -> list[_Row]:
    rows: list[_Row] = []
    most = MAX_TITLE_ROWS + _MOST_SUBHEADINGS + _SURE_ROWS
    try:
        for line, cells in islice(split(text[:_HEAD_LETTERS], separator, strict=False), most):
            rows.append(_Row(line, cells))
    except csv.Error:
        pass  # The wrong separator, or a fault that reading the body will name.
    return rows


def _header_at(rows: list[_Row], separator: str, finder: _TimeFinder) -> Header | None:
    (line, cells), *rest = rows
    if not 2 <= len(cells) <= MAX_COLUMNS or not _may_be_headings(cells):
        return None
    below = [row for row in rest if not COMMENT.match(row.cells[0]) and row.cells != cells]
    commented = bool(COMMENT.match(cells[0])) and cells[0] != "#"
    if commented and not (below and below[0].line == line + 1):
        return None
    named = finder.columns(cells)
    subs = list(takewhile(lambda row: _is_subheading(row.cells, named), below[:_MOST_SUBHEADINGS]))
    units = subs[0].cells if subs and _is_units_row(subs[0].cells, cells, finder) else []
    others, below = subs[bool(units) :], below[len(subs) :]
    # Below the units, "Min" is how a logger sums up an interval, and no column of minutes.
    words = [[cell for cell in row.cells if not (units and known_unit(cell))] for row in others]
    if any(not named or finder.columns(row) for row in words):
        return None  # This is a title, and the headings are further down.
    first = below[0].cells if below else []
    times = named or [at for at, cell in enumerate(first[: len(cells)]) if is_stamp(cell)]
    if not times or (separator == " " and len(first) != len(cells)):
        return None
    if not named and any(map(is_value, cells)):
        return None
    count = _count_timed(below, times)
    if commented and not count:
        return None
    names = others[-1].cells if others and not units else []
    return Header(separator, _headings(cells, names, units), subs[-1].line if subs else line, count)


def _may_be_headings(cells: list[str]) -> bool:
    """Channels and loggers may be named by a whole number, but not all of them."""
    values = [cell for cell in cells if is_value(cell)]
    return len(values) < len(cells) and all(map(str.isdigit, values))


def _is_subheading(cells: list[str], times: list[int]) -> bool:
    """A row of words, or a labelled one such as serial numbers, with nothing under the time."""
    if not any(map(is_value, cells)):
        return True
    untimed = bool(times) and not any(cells[at] for at in times if at < len(cells))
    return untimed and bool(cells[0]) and not is_value(cells[0])


def _is_units_row(cells: list[str], above: list[str], finder: _TimeFinder) -> bool:
    """Whether the row holds units. Headings such as "Day" below a title only look like units."""
    unheaded = [cell for cell, heading in zip(cells, above, strict=False) if cell and not heading]
    are_headings = finder.named(cells) and not all(map(known_unit, unheaded))
    if are_headings or any(cells[len(above) :]):
        return False
    return any(map(known_unit, cells)) or set(cells) <= {"", "-"}


def _count_timed(rows: list[_Row], times: list[int]) -> int:
    """Count the rows with a time, down to the next headings."""
    count = 0
    for _, cells in rows[: 2 * _SURE_ROWS]:
        if any(is_value(cells[at]) for at in times if at < len(cells)):
            count += 1
        elif len(cells) > 1 and _may_be_headings(cells) and sum(map(bool, cells)) > 1:
            break
    return min(count, _SURE_ROWS)


def _headings(cells: list[str], names: list[str], units: list[str]) -> list[Heading]:
    blanks = [""] * len(cells)
    headings = [
        read_heading(f"{cell} {name}".strip(), unit)
        for cell, name, unit in zip(cells, names + blanks, units + blanks, strict=False)
    ]
    if any(heading.words == ("max",) for heading in headings):
        return list(map(_as_minimum, headings))
    return headings


def _as_minimum(heading: Heading) -> Heading:
    """Beside "Max", a bare "Min" means the minimum and not minutes."""
    if heading.text.lower().rstrip(".") != "min":
        return heading
    return Heading(heading.text, ("minimum",), heading.units - {"min"})


def _numbered(heads: dict[str, list[_Row]], time_name: str) -> Header | None:
    """A table without headings starts at the first row with a time and a reading."""
    return next((h for s, rows in heads.items() for h in _bare_rows(s, rows, time_name)), None)


def _bare_rows(separator: str, rows: list[_Row], time_name: str) -> Iterator[Header]:
    for line, cells in rows:
        timed = time_name.isdigit() or any(map(is_stamp, cells[:2]))
        if timed and is_value(cells[0]) and 2 <= len(cells) <= MAX_COLUMNS:
            headings = [read_heading(f"column {at + 1}") for at in range(len(cells))]
            yield Header(separator, headings, line - 1, 1)
