"""The flags that several of a station's commands share, or that the page's forms ask for."""

import argparse
from collections.abc import Sequence

from edge.console import add_flags, flag_values
from host.calibration.sets import add_calibration_flag, calibration_from
from host.foods import add_foods_flag, own_foods
from host.reading import Log
from shared_models.cooling import Calibration, Line, read_line
from shared_models.cooling.settings import FIELDS, PHYSICAL_FIELDS, TOLERANCE_FIELDS, VERDICT_FIELDS
from shared_models.errors import InputError
from shared_models.fields import Field, Quantity
from shared_models.foods.limits import LimitField
from shared_models.units import TEMPERATURE_DIFFERENCE, TIME

LAG = Quantity("lag", "time from the oven's exit to the first sample", TIME, (0.0, 600.0), 0.0)
LAG_IN_WINDOW = "--lag then counts from the oven's exit to the first row kept"
RUN_FIELDS = (
    LAG,
    Quantity("probe_u95", "the core probe's accuracy", TEMPERATURE_DIFFERENCE, (0.0, 5.0), 0.5),
)
LIMIT = LimitField("limit", "the product's, to tell whether enough cold pieces were probed", True)


def add_line_flags(parser: argparse.ArgumentParser, *, or_taught: bool = False) -> None:
    title = "the food and the line" + (", unless it was taught" if or_taught else "")
    add_flags(parser, title, PHYSICAL_FIELDS, optional=or_taught)
    add_flags(parser, "the verdict", VERDICT_FIELDS)
    add_flags(parser, "95 % half-widths, which set the interval", TOLERANCE_FIELDS)
    add_foods_flag(parser)
    note = " or 'corecast calibrate belt'" if or_taught else ""
    add_calibration_flag(parser, "cooling", f"{note}; it also supplies the line's settings")


def line_from(args: argparse.Namespace, fields: Sequence[Field] = FIELDS) -> Line:
    calibration = calibration_from(args, Calibration.parse)
    return read_line(flag_values(args, fields), own_foods(args), calibration, "--")


def lag_of(log: Log, given_s: float | None) -> float:
    """The time from the oven's exit to the first row kept. A recording states its own."""
    if not log.has("lag"):
        return given_s or 0.0
    own_s = float(log.column("lag", TIME)[0])
    if not LAG.bounds[0] <= own_s <= LAG.bounds[1]:
        raise InputError(f"{log.path}: a lag of {own_s:g} s is not 0 to {LAG.bounds[1]:g} s")
    if given_s not in (None, own_s):
        raise InputError(f"{log.path} has its own lag, {own_s:g} s; leave out --lag")
    return own_s + log.skipped_s
