"""Text cut into cells, and what a cell looks like."""

import csv
import io
import re
from collections.abc import Iterator

COMMENT = re.compile(r"//|```|#(?!N/A|[A-Z/0]+[!?])")  # But not a spreadsheet's #N/A or #REF!.

_LONGEST = 60
_PADDING = " \t\n\u00a0\u200b\ufeff\x1a"
_NUMBER = re.compile(r"(?:[-+−] ?)?[.,]?\d[-+\d.,' eE\u00a0\u202f]*(?:[°º]? ?[CFK]|[℃℉%]|[mµu]?V)?")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_STAMP = re.compile(
    rf"(?i)(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? )?(?:{_MONTH}[-./ ]+\d"
    r"|\d+:\d\d|\d+[-/.年] ?\d+[-/.月] ?\d|\d+[-./ ]+[^\W\d]{3,9}[-./, ]+\d|\d{8}[T ]\d\d)"
    r"[-+\w\s.,:/()]*"
)


def is_stamp(cell: str) -> bool:
    """Whether the cell looks like a date, a clock time or both."""
    return len(cell) < _LONGEST and _STAMP.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Whether the cell looks like a number, a time or a date."""
    return len(cell) < _LONGEST and (_NUMBER.fullmatch(cell) is not None or is_stamp(cell))


def split(text: str, separator: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, trimmed, with the number of its last line."""
    lines = io.StringIO(re.sub(r"(?m)(?<! ) +$", "", text) if separator == " " else text)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    for row in reader:
        cells = [cell.strip(_PADDING) for cell in row]
        if any(cells):
            yield reader.line_num, cells
