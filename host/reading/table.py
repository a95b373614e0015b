"""A file cut into headings and rows of cells, whatever surrounds and separates them."""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from edge.files import read_bytes
from host.reading.cells import COMMENT, is_value, split
from host.reading.decoding import decode
from host.reading.header import MAX_COLUMNS, MAX_TITLE_ROWS, Header, find_header
from host.reading.headings import Heading
from shared_models.errors import InputError, quoted

MAX_BYTES = 100_000_000
MAX_LINES = 2_000_000
MAX_CELLS = 25_000_000

_NAMES_SHOWN = 12
_TOP_ROWS = 20
_LONGEST_TIME = 60
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class Options:
    """`columns` maps a role, such as surface or time, to a heading or a column's number.

    `start` and `end` are as typed after --from and --to. Empty text leaves a matter to the file.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""
    time_unit: str = ""
    date_order: str = ""
    time_zone: str = ""
    decimal: str = ""
    sheet: str = ""
    start: str = ""
    end: str = ""


@dataclass(frozen=True)
class Table:
    """`lines` holds each row's line number. `title` is the text down to the headings.

    `cut_line` is the last line if no line break ends it. `notes` tell the user what was assumed
    or left out; every table made from this one adds to the same list. `joined` are the columns
    whose part of the time was moved into another.
    """

    path: Path
    options: Options
    form: str
    title: str
    separator: str
    headings: list[Heading]
    rows: list[list[str]]
    lines: list[int]
    cut_line: int | None
    notes: list[str] = field(default_factory=list)
    joined: tuple[int, ...] = ()

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def first_cells(self) -> list[str]:
        """Each column's first cell with a digit in it, if one is near the top."""
        top = self.keeping(list(range(min(len(self.rows), _TOP_ROWS))))
        columns = map(top.cells, range(len(self.headings)))
        return [next(filter(_DIGIT.search, cells), "")[:_LONGEST_TIME] for cells in columns]

    def rewriting(self, columns: dict[int, list[str]]) -> Self:
        """The table with these columns replaced. It refuses a last line that ends within one."""
        rows = [row.copy() for row in self.rows]
        for column, cells in columns.items():
            self.refuse_cut_time(column)
            for row, cell in zip(rows, cells, strict=True):
                if column < len(row):
                    row[column] = cell
        return replace(self, rows=rows)

    def keeping(self, rows: list[int]) -> Self:
        return replace(
            self, rows=[self.rows[at] for at in rows], lines=[self.lines[at] for at in rows]
        )

    def name(self, column: int) -> str:
        return self.headings[column].text or f"column {column + 1}"

    def names(self, columns: list[int] | None = None) -> str:
        """Each column's number and heading, for use in a message."""
        columns = columns or list(range(len(self.headings)))
        shown = ", ".join(f"{at + 1} {quoted(self.name(at))}" for at in columns[:_NAMES_SHOWN])
        return shown + (", ..." if len(columns) > _NAMES_SHOWN else "")

    def chosen(self, role: str) -> int | None:
        """The column that --column gives `role`: by heading, by number, or by part of a heading."""
        if not (wanted := self.options.columns.get(role, "").lower()):
            return None
        texts = list(enumerate(heading.text.lower() for heading in self.headings))
        columns = (
            [at for at, text in texts if text == wanted]
            or [at for at, _ in texts if str(at + 1) == wanted]
            or [at for at, text in texts if wanted in text and not wanted.isdigit()]
        )
        if len(columns) != 1:
            raise InputError(
                f"--column: {quoted(wanted)} names {len(columns)} columns of {self.path}; "
                f"give the heading or number of one: {self.names(columns)}"
            )
        return columns[0]

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def refusal(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {problem}")

    def cell_refusal(self, row: int, column: int, problem: str) -> InputError:
        heading, cell = quoted(self.name(column)), self.cells(column)[row]
        if not cell:
            return self.refusal(row, f"{heading} has no value; fill it in or delete the line")
        return self.refusal(row, f"{quoted(cell)} under {heading} {problem}")

    def stops_in(self, column: int) -> bool:
        """Whether the file ends within this column's last cell, which may then be cut short."""
        return self.lines[-1] == self.cut_line and column == len(self.rows[-1]) - 1

    def refuse_cut_time(self, column: int) -> None:
        lengths = [len(row[column]) for row in self.rows[-2:] if column < len(row)]
        if self.stops_in(column) and lengths[-1] < max(lengths):
            raise self.cell_refusal(-1, column, "may be cut short; delete it, or add a line break")


def read_table(path: Path, options: Options) -> Table:
    data = read_bytes(path, MAX_BYTES)
    text, form = _sheet(path, data, options) if data[:4] == b"PK\3\4" else decode(path, data)
    if not text.strip():
        raise InputError(f"{path} is empty; it needs a row of headings, then rows of readings")
    breaks = text.count("\n")
    if breaks > MAX_LINES:
        raise InputError(f"{path} has more than the limit of {MAX_LINES} lines; split it")
    header = find_header(text, options.columns.get("time", ""))
    if header is None:
        raise InputError(
            f"{path}: no row of headings names a time column and a reading, with readings below "
            f"it (within {MAX_TITLE_ROWS} rows and {MAX_COLUMNS} columns); start the table with a "
            "line like time_s,surface_c, or give --column time=NAME"
        )
    if text.count(header.separator) > MAX_CELLS:
        raise InputError(f"{path} has more than the limit of {MAX_CELLS} cells; split it")
    *title, body = (text + "\n").split("\n", header.last_line)
    rows, lines = _read_body(path, body, header)
    if not rows:
        raise InputError(f"{path} has no readings below its headings on line {header.last_line}")
    cut_line = None if text.endswith(("\n", '"')) else breaks + 1
    above = "\n".join(title)
    return Table(
        path, options, form, above, header.separator, header.headings, rows, lines, cut_line
    )


def _sheet(path: Path, data: bytes, options: Options) -> tuple[str, str]:
    """The text of the one sheet that holds a table of readings, and a name for it."""
    from host.reading.workbook import read_sheets

    texts = dict(read_sheets(path, data, options.sheet))
    headers = {n: find_header(text, options.columns.get("time", "")) for n, text in texts.items()}
    rows = {name: header.rows for name, header in headers.items() if header}
    # One row under a time is a summary, unless no sheet has more.
    names = [name for name in rows if rows[name] > 1] or list(rows) or list(texts)[:1]
    if len(names) != 1:
        found = f"readings on the sheets {', '.join(map(quoted, names[:_NAMES_SHOWN]))}"
        raise InputError(f"{path} has {found if names else 'no sheet'}; choose one with --sheet")
    return texts[names[0]], f"xlsx, sheet {names[0]}"


def _read_body(path: Path, body: str, header: Header) -> tuple[list[list[str]], list[int]]:
    rows, lines = [], [header.last_line]
    texts = [heading.text for heading in header.headings]
    try:
        for line, cells in split(body, header.separator, strict=True):
            if cells == texts or (cells[0][:1] in "#/`" and COMMENT.match(cells[0])):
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
    return rows, lines[1:]
