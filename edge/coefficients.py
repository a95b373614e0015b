"""Coefficient sets as files."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from edge.files import read_text
from shared_models.errors import InputError

_Calibration = TypeVar("_Calibration")


def read_calibration(path: Path, parse: Callable[[str], _Calibration]) -> _Calibration:
    """The file, as a method's `parse` reads it. A refusal names the file."""
    text = read_text(path)
    try:
        return parse(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
