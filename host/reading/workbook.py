"""An xlsx workbook's sheets as tab-separated text, so that they are read like any other table."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from shared_models.errors import InputError, quoted

MAX_UNPACKED_BYTES = 250_000_000
MAX_CELLS = 10_000_000
MAX_PARTS = 1000

_MAX_LETTERS = 1_000_000_000
_FILLED_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]{0,200}(?<!/)>""")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, CalamineError)


def read_sheets(path: Path, data: bytes, wanted: str) -> Iterator[tuple[str, str]]:
    """The name and text of the `wanted` sheet, or else of each one that is not hidden."""
    try:
        book = CalamineWorkbook.from_filelike(_unpacked(path, data))
        for name in _names(path, book, wanted):
            text = io.StringIO()
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            writer = csv.writer(text, delimiter="\t", lineterminator="\n")
            writer.writerows(map(_as_text, row) for row in rows)
            yield name, text.getvalue()
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{path} is not a whole xlsx workbook; save it again as xlsx") from None


def _names(path: Path, book: CalamineWorkbook, wanted: str) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if not wanted:
        return shown
    names = {str(number): name for number, name in enumerate(shown, 1)}
    names |= {sheet.name.lower(): sheet.name for sheet in sheets}
    if wanted.lower() not in names:
        known = ", ".join(map(quoted, shown[:10]))
        raise InputError(f"--sheet: {path} has no sheet {quoted(wanted)}, only {known}")
    return [names[wanted.lower()]]


def _unpacked(path: Path, data: bytes) -> io.BytesIO:
    """A copy without compression, so that the parser meets only bytes that were measured."""
    too_large = InputError(
        f"{path} unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB or "
        f"{MAX_CELLS} cells; save the readings alone, as CSV"
    )
    copy, cells, shared, longest = io.BytesIO(), 0, 0, 0
    with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(copy, "w") as plain:
        parts = {part.filename: part for part in packed.infolist()}
        if len(parts) > MAX_PARTS or sum(p.file_size for p in parts.values()) > MAX_UNPACKED_BYTES:
            raise too_large
        if "xl/workbook.xml" not in parts or any(p.compress_type > 8 for p in parts.values()):
            raise zipfile.BadZipFile
        for name, part in parts.items():
            with packed.open(part) as file:
                xml = file.read(part.file_size)
            cells, shared = cells + _area(xml), shared + xml.count(b't="s"')
            if "sharedstrings" in name.lower():  # Each cell that uses one gets its own copy.
                longest = max(map(len, xml.split(b"</si>")))
            if cells > MAX_CELLS or shared * longest > _MAX_LETTERS:
                raise too_large
            plain.writestr(name, xml)
    copy.seek(0)
    return copy


def _area(xml: bytes) -> int:
    """Cells from A1 to the farthest filled one: the parser makes room for them all."""
    columns, rows = set(), 0
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        rows = max(rows, int(cell[2]))
    return rows * max(map(_column_number, columns), default=0)


def _column_number(letters: bytes) -> int:
    """
    >>> _column_number(b"C"), _column_number(b"XFD")
    (3, 16384)
    """
    return sum((letter & 31) * 26**place for place, letter in enumerate(letters[:8][::-1]))


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return " ".join(str(cell).split())
