"""`corecast calibrate freezer`: fit a Peltier sensor to its reference records."""

import argparse
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from edge.console import add_flags, add_output_flags, flag_settings, flag_values
from host.calibration.files import expecting
from host.calibration.sets import (
    add_set_flags,
    calibration_from,
    how_to_use,
    save_set,
    with_questions,
)
from host.instruments.freezer import HEATER_STEP, PRESS
from host.instruments.freezer.calibration.fitting import Block, SteadyPoints, calibrate
from host.instruments.freezer.calibration.step import Step
from host.instruments.freezer.flags import (
    BLOCK_FIELDS,
    STEP_FIELDS,
    reference_of,
    signal_v,
)
from host.instruments.freezer.plots import draw_calibration
from host.plots import Plot, add_plot_flag
from host.progress import working
from host.reading import Log, Reader, add_reading_flags
from host.reading.numbers import Floats
from shared_models import units
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.fields import Settings
from shared_models.freezer.calibration import Calibration
from shared_models.freezer.response import EARLIEST_S

EXAMPLE = (
    "corecast calibrate freezer --step step.csv --power 0.5 --side 15mm --block block.csv \\\n"
    "      --reference 20 --block-temperature 5 --conductivity 1.49 --effusivity 1100 \\\n"
    "      --out sensor.json"
)
_FEWEST_SAMPLES, _MOST_SAMPLES = 25, 200_000
_SHORTEST_S, _LATEST_START_S = 25.0, 5.0
_SIGNALS_V = (1e-3, 2.0)
_FACE_RISES_K = (0.3, 100.0)
_STARTED = 0.6  # A real face reaches far less than this share of its last rise at first.
_SMALLEST_STEP_K = 3.0
_FEWEST_POINTS = 4
_RECORDS = (
    ("step_signal_v", "Step's signal", 1e3, "mV"),
    ("step_face_k", "Step's face", 1.0, "K"),
    ("block_signal_v", "Block's signal", 1e3, "mV"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    for flag, required, about in (
        ("--step", True, "a heater step: time_s, thermopile_mv and face_rise_k"),
        ("--block", False, "a contact with a uniform reference block: time_s and thermopile_mv"),
        ("--line", False, "steady points at several powers, with the columns of --step"),
    ):
        parser.add_argument(flag, type=Path, required=required, metavar="FILE", help=about)
    add_set_flags(parser, "the published")
    add_flags(parser, "the sensor and the step", STEP_FIELDS)
    add_flags(
        parser,
        "with --block, whose column reference_c replaces --reference",
        BLOCK_FIELDS,
        optional=True,
    )
    add_reading_flags(
        parser, ["thermopile", "face_rise"], "It must be the moment of step or contact"
    )
    add_plot_flag(parser, "the records against the model")
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    reader = Reader(args)
    given = flag_settings(args, STEP_FIELDS)
    if flag_values(args, BLOCK_FIELDS) and not args.block:
        raise InputError("the reference block is described, but --block FILE is missing")
    step = _read_step(reader.read(args.step), given["power"])
    block = args.block and _read_block(reader.read(args.block), args)
    line = args.line and _read_line(reader.read(args.line))
    old = calibration_from(args, Calibration.parse)
    with working("Fitting"):
        fitted = calibrate(step, given["side"], block, line, old)
        saved = save_set(args.out, with_questions(fitted, args.calibration))
    plot.draw(draw_calibration, step, block, line, saved)
    reader.answer(saved.as_dict(), _describe(saved, args.out))
    return 0


def _read_step(log: Log, power_w: float) -> Step:
    path = log.path
    times_s, signal, face_k = _step_columns(log)
    used = _usable(path, times_s, signal)
    if (first_k := face_k[0]) > _STARTED * face_k[-1] > 0:
        raise InputError(
            f"{path}: the face starts at {first_k:.3g}, where a rise starts at 0; give its rise "
            "above the copper block, not its temperature in °C or °F"
        )
    if not _FACE_RISES_K[0] <= face_k[-1] <= _FACE_RISES_K[1]:
        raise InputError(
            f"{path}: the face rises by {face_k[-1]:.3g} K, outside 0.3 to 100 K; "
            "give its rise above the copper block"
        )
    # Heat flows the other way in a step, and people record it with either sign.
    return Step(times_s[used], signal[used] * np.sign(signal[-1]), face_k[used], power_w, path.name)


def _read_block(log: Log, args: argparse.Namespace) -> Block:
    with expecting(PRESS, log):
        times_s, signal = log.sound(signal_v(log))
    table = flag_values(args, BLOCK_FIELDS) | {"reference": reference_of(log, args)}
    given = Settings(table, BLOCK_FIELDS, "--")
    step_k = given["reference"] - given["block_temperature"]
    if abs(step_k) < _SMALLEST_STEP_K:
        raise InputError(
            f"--reference and --block-temperature differ by {abs(step_k):.1f} K; "
            f"record the block with at least {_SMALLEST_STEP_K:.0f} K between them"
        )
    path = log.path
    used = _usable(path, times_s, signal)
    if signal[-1] * step_k < 0:
        raise InputError(
            f"{path}: the signal has the wrong sign; either the leads are reversed, "
            "or --reference and --block-temperature are swapped"
        )
    return Block(
        times_s[used], signal[used], step_k, given["conductivity"], given["effusivity"], path.name
    )


def _usable(path: Path, all_times_s: Floats, signal: Floats) -> slice:
    """The samples that the model covers."""
    used = slice(int(np.searchsorted(all_times_s, EARLIEST_S)), None)
    times_s = all_times_s[used]
    if not _FEWEST_SAMPLES <= len(times_s) <= _MOST_SAMPLES or times_s[-1] < _SHORTEST_S:
        raise InputError(
            f"{path}: {len(times_s)} readings up to {all_times_s[-1]:.4g} s; {_FEWEST_SAMPLES} to "
            f"{_MOST_SAMPLES} are needed, over {_SHORTEST_S:.0f} s or more"
        )
    if times_s[0] > _LATEST_START_S:
        raise InputError(
            f"{path} starts at {times_s[0]:.4g} s; count time from the step or contact"
        )
    if not _SIGNALS_V[0] <= abs(signal[-1]) <= _SIGNALS_V[1]:
        raise InputError(
            f"{path}: the signal ends at {signal[-1] * 1e3:.3g} mV, outside 1 to 2000 mV; "
            "check the contact, and whether the column is in volts or millivolts"
        )
    return used


def _read_line(log: Log) -> SteadyPoints:
    path = log.path
    _, signal, face_k = _step_columns(log)
    line = SteadyPoints(signal * np.sign(signal.sum()), face_k)
    if len(set(line.face_k)) < _FEWEST_POINTS:
        raise InputError(f"{path}: a line needs {_FEWEST_POINTS} or more different steady points")
    return line


def _step_columns(log: Log) -> list[Floats]:
    with expecting(HEATER_STEP, log):
        return log.sound(signal_v(log), log.column("face rise", units.TEMPERATURE_DIFFERENCE))


def _describe(saved: CoefficientSet, path: Path) -> Iterator[str]:
    fit, values = saved.fit, saved.values
    yield "Form          Residuals (signal, face)  Noise?  Score"
    for form in fit["forms"]:
        yield (
            f"{form['name']:14}{form['signal_residual_v'] * 1e3:6.3f} mV, "
            f"{form['face_residual_k']:.3f} K        "
            f"{'yes' if form['residuals_are_noise'] else 'no':8}{form['score']:.0f}"
        )
    yield ""
    yield f"Chosen        {fit['chosen']}"
    yield f"Steady signal {fit['volts_per_k'] * 1e3:.2f} mV/K, {fit['volts_per_w'] * 1e3:.1f} mV/W"
    if line := fit.get("line"):
        slope, u95 = line["volts_per_k"] * 1e3, line["u95_volts_per_k"] * 1e3
        yield f"Line          {slope:.2f} ± {u95:.2f} mV/K"
    factor, share = values["constriction"], values["constriction_u95"]
    yield f"Constriction  {factor:.2f} ± {factor * share:.2f} times a disc's"
    yield ""
    yield from _compare(fit)
    yield ""
    yield from (f"Warning: {warning}" for warning in fit["warnings"])
    yield f"Wrote revision {saved.revision} to {path}. {how_to_use(path)}"


def _compare(fit: Mapping[str, Any]) -> Iterator[str]:
    old = f"Revision {fit['old_revision']}" if fit["old_revision"] else "Published"
    yield f"{'Residuals':14}{old:>13}{'New set':>13}"
    for key, label, scale, unit in _RECORDS:
        if key in fit["residuals"]:
            before, after = fit["old_residuals"][key] * scale, fit["residuals"][key] * scale
            yield f"{label:14}{before:10.3f} {unit:2}{after:10.3f} {unit}"
