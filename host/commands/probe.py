"""`corecast probe`: a food's thermal properties from a probe's record."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from edge.coefficients import read_calibration
from edge.console import add_flags, add_output_flags, answer, exit_status, flag_values
from host.probe.records import read_record
from shared_models.probe import FIELDS, Calibration, Estimator, Result, read_probe
from shared_models.probe.settings import HEATER_FIELDS, PROBE_FIELDS, TOLERANCE_FIELDS

EXAMPLE = "corecast probe sample.csv --kind point --power 0.1 --calibration probe.json"
_SHOWN = (
    ("conductivity", "Conductivity", 1, "W/mK"),
    ("diffusivity", "Diffusivity", 1e6, "mm²/s"),
    ("heat_capacity", "Heat capacity", 1e-6, "MJ/m³K"),
    ("effusivity", "Effusivity", 1e-3, "kW√s/m²K"),
    ("contact", "Contact resistance", 1e3, "m²K/kW"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "record", type=Path, help="a table with the columns time_s (0: heater on) and rise_k"
    )
    add_flags(parser, "the probe", HEATER_FIELDS + PROBE_FIELDS)
    add_flags(parser, "95 % half-widths, which set the interval", TOLERANCE_FIELDS)
    parser.add_argument(
        "--calibration", type=Path, metavar="FILE", help="what 'corecast calibrate probe' wrote"
    )
    add_output_flags(parser, judges=True)


def run(args: argparse.Namespace) -> int:
    calibration = args.calibration and read_calibration(args.calibration, Calibration.parse)
    probe = read_probe(flag_values(args, FIELDS), calibration, "--")
    result = Estimator(probe).estimate(*read_record(args.record))
    answer(args, result.as_dict(), _describe(result))
    return exit_status(args, [result.verdict])


def _describe(result: Result) -> Iterator[str]:
    for name, label, scale, unit in _SHOWN:
        if name in result.values:
            u95 = f" ± {result.u95[name] * scale:.4f}" if name in result.u95 else ""
            yield f"{label:20}{result.values[name] * scale:.4f}{u95} {unit}"
    yield f"{'Measurement':20}{result.verdict.upper()}"
    yield from (f"  {reason}" for reason in result.reasons)
