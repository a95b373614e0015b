"""`corecast cooling`: one item's core temperature from its surface curve."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from edge.console import add_flags, add_output_flags, exit_status, flag_settings
from host.instruments.cooling.flags import LAG, LAG_IN_WINDOW, add_line_flags, lag_of, line_from
from host.instruments.cooling.plots.curves import draw_item
from host.plots import Plot, add_plot_flag
from host.reading import Reader, add_reading_flags
from host.reading.numbers import Floats
from shared_models.cooling import Estimator, Result
from shared_models.verdict import PASS

EXAMPLE = (
    "corecast cooling curve.csv --food chorizo --shape cylinder --size 37mm \\\n"
    "      --ambient 18 --h 16 --oven 107 --lag 8s --limit 71"
)
# No experiment has measured a larger reduction, so none is shown.
_MOST_LOGS = 12.0
_DELAYS_S = (2.0, 4.0, 8.0, 15.0, 30.0, 60.0)
_RULED_OUT = 9.0  # This rise in χ² is three standard deviations.


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("curve", type=Path, help="a table with the columns time_s and surface_c")
    add_flags(parser, "the record", [LAG])
    add_line_flags(parser)
    add_reading_flags(parser, ["surface"], LAG_IN_WINDOW)
    add_plot_flag(parser, "the curve, its fit and the core")
    add_output_flags(parser, judges=True)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    reader = Reader(args)
    estimator = Estimator(line_from(args))
    lag_s = flag_settings(args, [LAG])["lag"]
    log = reader.read(args.curve)
    times_s, surface_c = log.sound(log.temperature_c("surface", sole=not log.has("core")))
    ages_s = times_s - log.times_s[0] + lag_of(log, None if args.lag is None else lag_s)
    if args.lag is None and not log.has("lag"):
        result = estimate_from_exit(estimator, ages_s, surface_c)
    else:
        result = estimator.estimate(ages_s.tolist(), surface_c.tolist())
    plot.draw(draw_item, args.curve.name, estimator, ages_s, surface_c, result)
    reader.answer(result.as_dict(), _describe(result))
    return exit_status(args, [result.verdict])


def _describe(result: Result) -> Iterator[str]:
    if result.core_c is not None:
        label = "Core at first reading" if result.rested else "Core at the oven's exit"
        yield f"{label:24} {result.core_c:.1f} ± {result.core_u95_k:.1f} °C (95 %)"
        yield f"Carry-over peak          {result.peak_core_c:.1f} °C"
    if result.log_reduction is not None:
        shown = min(result.log_reduction, _MOST_LOGS)
        yield f"Log reduction            {shown:.1f} or more ({result.organism})"
    yield f"Verdict                  {result.verdict.upper()}"
    yield from (f"  {reason}" for reason in result.reasons)


def estimate_from_exit(estimator: Estimator, ages_s: Floats, surface_c: Floats) -> Result:
    """The result when nobody stated the delay after the oven, which is then taken as zero.

    An unknown delay makes the core read warm, so it passes only if it would with every delay that
    fits as well.
    """
    readings_c = surface_c.tolist()
    result = estimator.estimate(ages_s.tolist(), readings_c)
    if result.verdict != PASS:
        return result
    for delay_s in _DELAYS_S:
        delayed = estimator.estimate((ages_s + delay_s).tolist(), readings_c)
        if (
            delayed.verdict != PASS
            and delayed.core_c is not None
            and _fits_as_well(delayed, result)
        ):
            doubt = (
                f"The curve fits as well if it starts {delay_s:g} s after the oven, and the core "
                f"is then {delayed.core_c:.1f} °C; give --lag, even if it is 0."
            )
            return estimator.estimate(ages_s.tolist(), readings_c, doubts=[doubt])
    return result


def _fits_as_well(delayed: Result, result: Result) -> bool:
    delayed_k, own_k = delayed.residual_k or 0.0, result.residual_k or 0.0
    return result.samples * (delayed_k**2 - own_k**2) <= _RULED_OUT * own_k**2
