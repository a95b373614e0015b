"""What the freezer method's commands and its form share: flags, and reading its records."""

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
from shared_models.freezer.calibration import SIDES_M
from shared_models.freezer.settings import CONDUCTIVITIES, EFFUSIVITIES, REFERENCES_C
from shared_models.units import CONDUCTIVITY, EFFUSIVITY, LENGTH, POWER, TEMPERATURE, VOLTAGE

REFERENCE = Quantity(
    "reference", "the copper block's temperature", TEMPERATURE, REFERENCES_C, REQUIRED
)
STEP_FIELDS = (
    Quantity("power", "the heater's power in the step", POWER, (0.01, 20.0), REQUIRED),
    Quantity("side", "the side of the square element", LENGTH, SIDES_M, REQUIRED),
)
BLOCK_FIELDS = (
    REFERENCE,
    Quantity("block_temperature", "the block's own", TEMPERATURE, REFERENCES_C, REQUIRED),
    Quantity("conductivity", "the block's", CONDUCTIVITY, CONDUCTIVITIES, REQUIRED),
    Quantity("effusivity", "the block's, in SI", EFFUSIVITY, EFFUSIVITIES, REQUIRED),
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
