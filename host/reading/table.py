"""A text file cut into headings and rows of cells, whatever surrounds and separates them."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from edge.files import read_text
from host.reading.headings import Heading, known_unit, read_heading
from shared_models.errors import InputError, quoted

MAX_BYTES = 64_000_000
MAX_LINES = 2_000_000
MAX_COLUMNS = 1000
MAX_TITLE_ROWS = 200

_HEAD_LETTERS = 200_000
_SEPARATORS = "\t;,| "  # The comma comes late, as it may be a decimal mark.
_VALUE = re.compile(r"[-+−]?[.,]?\d(?:[-+\d.,:/ eETZ]*[\dZ.])?(?:\s?[AaPp][Mm])?")
_COMMENT = re.compile(r"//|#(?!N/A|[A-Z/0]+[!?])")  # But not a spreadsheet's #N/A or #REF!.
_SUMMARY = re.compile(r"(?i)(totals?|sum|average|mean|min(imum)?|max(imum)?|count|end)\b")


class _Row(NamedTuple):
    line: int
    cells: list[str]


class _Header(NamedTuple):
    separator: str
    headings: list[Heading]
    last_line: int
    leads_values: bool


@dataclass(frozen=True)
class Table:
    """`lines` holds each row's line number. `title` is the text down to the headings."""

    path: Path
    title: str
    separator: str
    headings: list[Heading]
    rows: list[list[str]]
    lines: list[int]
    ends_mid_line: bool

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def refusal(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {problem}")

    def cell_refusal(self, row: int, column: int, problem: str) -> InputError:
        heading, cell = quoted(self.headings[column].text), self.cells(column)[row]
        if not cell:
            return self.refusal(row, f"{heading} has no value; fill it in or delete the line")
        return self.refusal(row, f"{quoted(cell)} under {heading} {problem}")

    def refuse_if_cut(self, column: int) -> None:
        """For a last cell that looks short: refuse it if the file stops right there."""
        if self.ends_mid_line and column == len(self.rows[-1]) - 1:
            advice = "delete the line, or add a line break after it if it is whole"
            raise self.cell_refusal(-1, column, f"may be cut short; {advice}")


def is_value(cell: str) -> bool:
    """Whether the cell looks like a number, a time or a date."""
    return _VALUE.fullmatch(cell) is not None


def read_table(path: Path) -> Table:
    text = read_text(path, MAX_BYTES)
    if not text.strip():
        raise InputError(f"{path} is empty; it needs a row of headings, then rows of readings")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path} has more than the limit of {MAX_LINES} lines; split it")
    header = _find_header(path, text[:_HEAD_LETTERS])
    *title, body = (text + "\n").split("\n", header.last_line)
    rows, lines = _read_body(path, body, header)
    if not rows:
        raise InputError(f"{path} has no readings below its headings on line {header.last_line}")
    ends_mid_line = lines[-1] > text.count("\n")
    return Table(
        path, "\n".join(title), header.separator, header.headings, rows, lines, ends_mid_line
    )


def _find_header(path: Path, head: str) -> _Header:
    """The first row that names a time column and has values below it."""
    doubtful = None
    for separator in _SEPARATORS:
        for header in _possible_headers(head, separator):
            if header.leads_values:
                return header
            doubtful = doubtful or header  # Reading on will show what is wrong below it.
    if doubtful is None:
        raise InputError(
            f"{path}: no row of headings names a time column and a reading; "
            "start the table with a line like time_s,surface_c"
        )
    return doubtful


def _possible_headers(head: str, separator: str) -> Iterator[_Header]:
    rows: list[_Row] = []
    try:
        for line, cells in islice(_split(head, separator, strict=False), MAX_TITLE_ROWS + 3):
            rows.append(_Row(line, cells))
    except csv.Error:
        pass  # The wrong separator, or a fault that reading the body will name.
    for at, (line, cells) in enumerate(rows):
        if not 2 <= len(cells) <= MAX_COLUMNS or any(map(is_value, cells[:2])):
            continue
        below = [row for row in rows[at + 1 :] if not _COMMENT.match(row.cells[0])]
        commented = bool(_COMMENT.match(cells[0]))
        if commented and not (below and below[0].line == line + 1):
            continue
        units: list[str] = []
        if below and _is_units_row(below[0].cells):
            line, units = below.pop(0)
        units = units + [""] * len(cells)
        headings = [read_heading(cell, unit) for cell, unit in zip(cells, units, strict=False)]
        times = [column for column, heading in enumerate(headings) if heading.is_time()]
        first = below[0].cells if below else []
        if separator == " " and len(first) != len(cells):
            continue
        leads_values = any(is_value(first[column]) for column in times if column < len(first))
        if leads_values or (times and not commented):
            yield _Header(separator, headings, line, leads_values)


def _is_units_row(cells: list[str]) -> bool:
    return (
        (any(map(known_unit, cells)) or set(cells) <= {"", "-"})
        and not any(map(is_value, cells))
        and not any(read_heading(cell).is_time() and not known_unit(cell) for cell in cells)
    )


def _read_body(path: Path, body: str, header: _Header) -> tuple[list[list[str]], list[int]]:
    rows, lines = [], [header.last_line]
    texts = [heading.text for heading in header.headings]
    try:
        for line, cells in _split(body, header.separator, strict=True):
            if _COMMENT.match(cells[0]) or cells == texts:
                continue
            rows.append(cells)
            lines.append(header.last_line + line)
            if len(cells) > len(texts) and any(map(is_value, cells[len(texts) :])):
                raise InputError(
                    f"{path}, line {lines[-1]}: there are more values than headings; "
                    "name every column, and use semicolons between numbers with decimal commas"
                )
    except csv.Error:
        raise InputError(
            f"{path}, line {lines[-1] + 1}: a quotation mark is unmatched or a cell is far too "
            "long; the file may be cut short, so save it again"
        ) from None
    while rows and _SUMMARY.match(rows[-1][0]):
        if not header.headings[0].is_time() and sum(map(is_value, rows[-1])) > 1:
            break  # A remark such as "end of run" in a first column of notes.
        del rows[-1], lines[-1]
    return rows, lines[1:]


def _split(text: str, separator: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, trimmed, with the number of its last line."""
    lines = io.StringIO(re.sub(r"(?m)(?<! ) +$", "", text) if separator == " " else text)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    for row in reader:
        cells = [cell.strip(" \t\n\u00a0\u200b\ufeff\x1a") for cell in row]
        if any(cells):
            yield reader.line_num, cells
