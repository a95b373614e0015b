"""Coefficient sets on the command line: naming one, reading it, and saving a new one."""

import argparse
import json
import os
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

from edge.files import read_calibration, write_text
from host.calibration.questions import questions
from shared_models.checks import check_values, checked_methods
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError

_Calibration = TypeVar("_Calibration")


def add_calibration_flag(parser: argparse.ArgumentParser, method: str, note: str = "") -> None:
    about = f"what 'corecast calibrate {method}' wrote{note}"
    parser.add_argument("--calibration", type=Path, metavar="FILE", help=about)


def calibration_from(
    args: argparse.Namespace, parse: Callable[[str], _Calibration]
) -> _Calibration | None:
    return read_calibration(args.calibration, parse) if args.calibration else None


def add_set_flags(parser: argparse.ArgumentParser, without_old: str | None = None) -> None:
    """Add `--out`. With `without_old`, the name of the default, add `--calibration OLD` too."""
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="the set to write")
    if without_old:
        about = f"the set in use now, to compare with (default: {without_old})"
        parser.add_argument("--calibration", type=Path, metavar="OLD", help=about)


def how_to_use(path: Path) -> str:
    return f"Use it with --calibration {path}, or send it with 'corecast push'."


def with_questions(fitted: CoefficientSet, old: Path | None) -> CoefficientSet:
    """The set, with what is questionable in it first among the `warnings` of its `fit`."""
    asked = questions(fitted, read_calibration(old, CoefficientSet.parse) if old else None)
    fitted.fit["warnings"] = asked + fitted.fit.get("warnings", [])
    return fitted


def save_set(path: Path, fitted: CoefficientSet) -> CoefficientSet:
    """Write the set, dated. It replaces only an earlier set, and takes the next revision."""
    if fitted.method in checked_methods():  # Nothing is written that a device would refuse.
        check_values(fitted)
    revision = 1
    if os.path.isfile(path) and path.stat().st_size:
        try:
            earlier = read_calibration(path, lambda text: CoefficientSet.parse(text, fitted.method))
        except InputError as error:
            raise InputError(f"will not overwrite {error}; choose another --out") from None
        revision = earlier.revision + 1
    created = datetime.now(UTC).isoformat(timespec="seconds")
    saved = CoefficientSet(fitted.method, revision, fitted.values, fitted.fit, created)
    write_text(path, json.dumps(saved.as_dict(), indent=2, allow_nan=False) + "\n")
    return saved
