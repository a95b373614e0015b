"""`corecast freezer`: whether one pack is frozen through, from the sensor's record."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from edge.console import add_flags, add_output_flags, exit_status
from host.instruments.freezer.flags import (
    REFERENCE,
    add_file_flags,
    pack_from,
    reference_of,
    signal_v,
)
from host.instruments.freezer.plots import draw_pack
from host.plots import Plot, add_plot_flag
from host.reading import Reader, add_reading_flags
from shared_models.freezer import Estimator, Result
from shared_models.freezer.settings import (
    FIELDS,
    FOOD_FIELDS,
    PACK_FIELDS,
    TOLERANCE_FIELDS,
    VERDICT_FIELDS,
)

EXAMPLE = "corecast freezer press.csv --reference -28 --air -30 --food beef --shape slab --size 6cm"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "record", type=Path, help="a table with the columns time_s, from contact, and thermopile_mv"
    )
    add_flags(parser, "the record, unless it has a column reference_c", [REFERENCE], optional=True)
    add_flags(parser, "the food and the pack", FOOD_FIELDS + PACK_FIELDS)
    add_flags(parser, "the verdict", VERDICT_FIELDS)
    add_flags(parser, "95 % half-widths, which set the interval", TOLERANCE_FIELDS)
    add_file_flags(parser)
    add_reading_flags(parser, ["thermopile"], "It must be the moment of contact")
    add_plot_flag(parser, "the signal, its fit and the inside")
    add_output_flags(parser, judges=True)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    reader = Reader(args)
    estimator = Estimator(pack_from(args, FIELDS))
    log = reader.read(args.record)
    reference_c = reference_of(log, args)
    times_s, signal = log.sound(signal_v(log))
    result = estimator.estimate(times_s.tolist(), signal.tolist(), reference_c)
    plot.draw(draw_pack, args.record.name, estimator.pack, (times_s, signal), reference_c, result)
    reader.answer(result.as_dict(), _describe(result))
    return exit_status(args, [result.verdict])


def _describe(result: Result) -> Iterator[str]:
    if result.core_c is not None:
        yield f"Core        {result.core_c:.1f} ± {result.core_u95_k:.1f} °C (95 %)"
    if result.surface_c is not None:
        yield f"Surface     {result.surface_c:.1f} ± {result.surface_u95_k:.1f} °C"
        yield f"Slope       {result.slope_k_per_m:.0f} ± {result.slope_u95_k_per_m:.0f} K/m"
    if result.contact_m2k_per_w is not None:
        contact, u95 = result.contact_m2k_per_w, result.contact_u95_m2k_per_w
        yield f"Contact     {contact:.5f} ± {u95:.5f} m²K/W"
    if result.mean_slope_v_per_s is not None:
        yield f"30 to 60 s  {result.mean_slope_v_per_s * 1e3:.4f} mV/s"
    yield f"Verdict     {result.verdict.upper()}"
    yield from (f"  {reason}" for reason in result.reasons)
