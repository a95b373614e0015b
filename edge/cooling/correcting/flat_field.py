"""A camera's fixed errors, pixel by pixel, and the file that keeps them."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from edge.files import read_text, write_text
from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Field, Integer, Settings

FORMAT = 1
MAX_SIDE = 1024
MAX_OFFSET_K = 5.0
_MAX_BYTES = 10_000_000

_FIELDS = (
    Integer("format", "the file's version", (FORMAT, FORMAT), REQUIRED),
    Integer("rows", "the picture's height", (1, MAX_SIDE), REQUIRED),
    Integer("columns", "the picture's width", (1, MAX_SIDE), REQUIRED),
    Field("offsets_k", "how much too warm each pixel reads", REQUIRED),
    Field("dead_pixels", "pixels to leave out, as row * columns + column", REQUIRED),
)


class FlatField(NamedTuple):
    rows: int
    columns: int
    offsets_k: Sequence[float]  # How much too warm each pixel reads, row after row.
    dead_pixels: Sequence[int]  # As row * columns + column.


def write_flat_field(path: Path, flat_field: FlatField) -> None:
    write_text(path, json.dumps({"format": FORMAT, **flat_field._asdict()}) + "\n")


def read_flat_field(path: Path) -> FlatField:
    text = read_text(path, _MAX_BYTES)
    try:
        return _checked(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not a usable flat field ({error}); make one with corecast flat-field"
        ) from None


def _checked(document: object) -> FlatField:
    if not isinstance(document, dict):
        raise InputError("it holds no names and values")
    if document.get("format") != FORMAT:
        raise InputError(f"its format is {quoted(document.get('format'))}, not {FORMAT}")
    given = Settings(document, _FIELDS)
    count = given["rows"] * given["columns"]
    offsets_k, dead = given["offsets_k"], given["dead_pixels"]
    if not (
        isinstance(offsets_k, list)
        and len(offsets_k) == count
        and all(type(k) in (int, float) and abs(k) <= MAX_OFFSET_K for k in offsets_k)
    ):
        raise InputError(f"offsets_k is not {count} numbers within ±{MAX_OFFSET_K:g} K")
    if not (isinstance(dead, list) and all(type(i) is int and 0 <= i < count for i in dead)):
        raise InputError(f"dead_pixels is not a list of whole numbers from 0 to {count - 1}")
    return FlatField(given["rows"], given["columns"], offsets_k, dead)
