"""What the freezer method's commands share: the sensor's flag, and reading its records."""

import argparse
from collections.abc import Iterable

from edge.console import flag_values
from host.calibration.sets import add_calibration_flag, calibration_from
from host.foods import add_foods_flag, own_foods
from host.reading import Log
from host.reading.conditions import condition
from host.reading.numbers import Floats
from shared_models.fields import REQUIRED, Field, Quantity
from shared_models.freezer import Calibration, Pack, read_pack
from shared_models.freezer.settings import REFERENCES_C
from shared_models.units import TEMPERATURE, VOLTAGE

REFERENCE = Quantity(
    "reference", "the copper block's temperature", TEMPERATURE, REFERENCES_C, REQUIRED
)


def add_file_flags(parser: argparse.ArgumentParser) -> None:
    add_foods_flag(parser)
    add_calibration_flag(parser, "freezer", " (default: the published sensor)")


def pack_from(args: argparse.Namespace, fields: Iterable[Field]) -> Pack:
    calibration = calibration_from(args, Calibration.parse)
    return read_pack(flag_values(args, fields), own_foods(args), calibration, "--")


def reference_of(log: Log, args: argparse.Namespace) -> float:
    return condition(log, "reference_c", REFERENCE, args.reference)


def signal_v(log: Log) -> Floats:
    """The column called thermopile or signal, or else the only one."""
    name = "signal" if log.has("signal") and not log.has("thermopile") else "thermopile"
    return log.column(name, VOLTAGE, sole=True)
