"""The flags that describe a conveyor line, for the commands that estimate its items."""

import argparse

from edge.console import add_flags, flag_values
from host.calibration.sets import add_calibration_flag, calibration_from
from host.foods import add_foods_flag, own_foods
from shared_models.cooling import Calibration, Line, read_line
from shared_models.cooling.settings import FIELDS, PHYSICAL_FIELDS, TOLERANCE_FIELDS, VERDICT_FIELDS
from shared_models.fields import Quantity
from shared_models.units import TIME

LAG = Quantity("lag", "time from the oven's exit to the first sample", TIME, (0.0, 600.0), 0.0)
LAG_IN_WINDOW = "--lag then counts from the oven's exit to the first row kept"


def add_line_flags(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "the food and the line", PHYSICAL_FIELDS)
    add_flags(parser, "the verdict", VERDICT_FIELDS)
    add_flags(parser, "95 % half-widths, which set the interval", TOLERANCE_FIELDS)
    add_foods_flag(parser)
    add_calibration_flag(parser, "cooling", "; it also supplies the line's settings")


def line_from(args: argparse.Namespace) -> Line:
    calibration = calibration_from(args, Calibration.parse)
    return read_line(flag_values(args, FIELDS), own_foods(args), calibration, "--")
