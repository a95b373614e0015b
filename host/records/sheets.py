"""Rows written as CSV or xlsx, in constant memory. A spreadsheet runs none of their text."""

import csv
import re
import tempfile
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

Cell = str | float | datetime | None

SHEET_ROWS = 1_048_575  # Excel's limit, less the heading.
# This finds where a formula could begin, even if lines are split at semicolons or tabs.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[ \"]*[-=+@＝＋－＠])")


def write_csv(path: Path, headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    # Without the byte order mark, Excel would assume a legacy code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_harmless, headings))
        writer.writerows(map(_harmless, row) for row in rows)


def write_xlsx(path: Path, headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """Rows beyond one sheet's limit go on to the next."""
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd hh:mm:ss"}
    with tempfile.TemporaryDirectory() as scratch:
        try:
            with Workbook(path, options | {"tmpdir": scratch, "use_zip64": True}) as book:
                sheet = _new_sheet(book, headings)
                for index, row in enumerate(rows):
                    if index and index % SHEET_ROWS == 0:
                        sheet = _new_sheet(book, headings)
                    _write_row(sheet, index % SHEET_ROWS + 1, row)
        except FileCreateError as error:
            raise error.args[0] from None  # The OSError within.


def _harmless(cell: Cell) -> Cell:
    return _FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell


def _new_sheet(book: Any, headings: Sequence[str]) -> Any:
    sheet = book.add_worksheet()
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(headings) - 1, 19)
    sheet.set_row(0, None, book.add_format({"bold": True}))
    _write_row(sheet, 0, headings)
    return sheet


def _write_row(sheet: Any, row: int, cells: Sequence[Cell]) -> None:
    for column, cell in enumerate(cells):
        if isinstance(cell, str) and cell.startswith("<r>"):
            # XlsxWriter would copy it into the file as its own markup.
            sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:])
        elif isinstance(cell, str):
            sheet.write_string(row, column, cell)
        elif isinstance(cell, datetime):
            sheet.write_datetime(row, column, cell)
        elif cell is not None:
            sheet.write_number(row, column, cell)
