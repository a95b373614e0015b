"""`corecast calibrate probe`: fit a point probe to records in glycerol and agar."""

import argparse
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from edge.console import add_flags, add_output_flags, flag_settings, flag_values
from host.calibration.files import expecting
from host.calibration.sets import add_set_flags, how_to_use, save_set
from host.instruments.probe import PROBE_RECORD
from host.instruments.probe.calibration import Reference, calibrate
from host.instruments.probe.design import REFERENCES, REFERENCES_AT_C, read_design
from host.instruments.probe.plots import draw_calibration
from host.instruments.probe.records import (
    HEATER,
    HEATER_ON,
    REFERENCE_U95,
    ROLES,
    power_of,
    read_record,
)
from host.plots import Plot, add_plot_flag
from host.progress import working
from host.reading import Log, Reader, add_reading_flags
from host.reading.conditions import carried
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError, quoted
from shared_models.probe import read_probe
from shared_models.probe.settings import HEATER_FIELDS, TOLERANCE_FIELDS

EXAMPLE = (
    "corecast calibrate probe --reference glycerol=glycerol.csv --reference agar=agar.csv \\\n"
    "      --power 0.1 --out probe.json"
)
_MOST_RECORDS = 12
_NEAR_K = 4.0  # Over this, water's conductivity moves by 1 %.
_TOLERANCES = tuple(f for f in TOLERANCE_FIELDS if f.name in ("power_u95", "drift_u95"))
_HEATER = tuple(f for f in HEATER_FIELDS if f.name in ("power", "heating"))
_SHOWN = (
    ("ln_gain", "Reading per watt"),
    ("ln_conductivity", "Conductivity"),
    ("ln_heat_capacity", "Heat capacity"),
    ("ln_size", "Size"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--reference",
        action="append",
        required=True,
        metavar="MATERIAL=FILE",
        help=f"a record in {' or '.join(REFERENCES)}; give each at least once",
    )
    add_set_flags(parser)
    parser.add_argument(
        "--design", type=Path, metavar="FILE", help="your probe, in TOML (default: the published)"
    )
    add_flags(parser, HEATER, _HEATER, optional=True)
    add_flags(parser, "95 % half-widths", (*_TOLERANCES, REFERENCE_U95))
    add_reading_flags(parser, ROLES, HEATER_ON)
    add_plot_flag(parser, "the records against the model")
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    reader = Reader(args)
    given = flag_settings(args, [REFERENCE_U95])
    design = read_design(args.design)
    references = _read_references(args.reference, reader, args.power)
    table = flag_values(args, _HEATER + _TOLERANCES) | {"power": references[0].power_w}
    probe = read_probe(table, prefix="--")
    with working("Fitting"):
        saved = save_set(args.out, calibrate(design, probe, references, given["reference_u95"]))
    plot.draw(draw_calibration, probe, references, saved)
    reader.answer(saved.as_dict(), _describe(saved, args.out))
    return 0


def _read_references(pairs: Sequence[str], reader: Reader, power: str | None) -> list[Reference]:
    if len(pairs) > _MOST_RECORDS:
        raise InputError(f"{len(pairs)} references are over the limit of {_MOST_RECORDS}")
    references: list[Reference] = []
    for pair in pairs:
        material, _, name = pair.partition("=")
        material = material.strip().lower()
        if material not in REFERENCES or not name:
            known = " or ".join(f"{material}=FILE" for material in REFERENCES)
            raise InputError(f"--reference: {quoted(pair)} is not {known}")
        log = reader.read(Path(name))
        with expecting(PROBE_RECORD, log):
            record = read_record(log)
        references.append(Reference(log.path.name, material, *record, power_of(log, power)))
        _note_temperature(log)
    for material in REFERENCES:
        if all(reference.material != material for reference in references):
            raise InputError(f"there is no record in {material}; add --reference {material}=FILE")
    return references


def _note_temperature(log: Log) -> None:
    baseline_c = carried(log, "baseline_c")
    if baseline_c is not None and abs(baseline_c - REFERENCES_AT_C) > _NEAR_K:
        log.table.note(
            f"It was recorded at {baseline_c:.1f} °C, and the references' properties are those at "
            f"{REFERENCES_AT_C:g} °C; record again nearer to that."
        )


def _describe(saved: CoefficientSet, path: Path) -> Iterator[str]:
    yield "The probe, against its design"
    for key, label in _SHOWN:
        yield f"  {label:18}{math.expm1(saved.values[key]):+7.1%} ± {saved.fit['u95'][key]:.1%}"
    yield ""
    yield "Material  Conductivity  Diffusivity  Residual  Effective radius (slope, r²)"
    for row in saved.fit["references"]:
        errors = [row[f"{name}_error"] for name in ("conductivity", "diffusivity")]
        shown = "".join(f"{'none' if error is None else f'{error:+.1%}':>13}" for error in errors)
        radii = [row[f"{reduction}_radius_m"] for reduction in ("slope", "r2")]
        yield (
            f"{row['material']:9}{shown}{row['residual_k'] * 1e3:7.1f} mK  "
            + ", ".join(f"{radius * 1e3:.3f} mm" if radius else "none" for radius in radii)
        )
    yield ""
    yield f"Wrote {path}. {how_to_use(path)}"
