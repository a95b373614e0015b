"""`corecast-edge record`: save what the sensors give, for the host's commands to read."""

import argparse
import math
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from edge.capture import MAX_COUNT, Columns, CsvWriter, FrameWriter, columns_of
from edge.config import read_config, set_up
from edge.console import ANSWERED, add_flags, add_output_flags, answer, flag_settings
from edge.instruments import kind_of
from edge.runner import stop_on_signals
from edge.wiring.parts import Part, Parts, is_warming_up, open_within
from hardware.clock import SystemClock
from hardware.interfaces import Camera, Clock, SensorError
from shared_models.errors import InputError
from shared_models.fields import Quantity
from shared_models.units import TIME

EXAMPLE = "corecast-edge record monitor.toml --out ice.csv --duration 1min"

_FLAGS = (
    Quantity("duration", "stop after this long, rather than on Ctrl-C", TIME, (0.001, 1e9)),
    Quantity("every", "the time between rows of a .csv", TIME, (0.01, 3600.0)),
)
_ROLES = {".csv": ("thermometer", "voltage"), ".npy": ("camera",)}
_FAULTS_SHOWN = 5
_WARMING_POLL_S = 0.1


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("config", type=Path, metavar="CONFIG", help="what `init` wrote")
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="FILE",
        help="a new file: .npy for the camera's frames, .csv for the other sensors",
    )
    add_flags(parser, "recording", _FLAGS)
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    flags = flag_settings(args, _FLAGS)
    config, clock = read_config(args.config), SystemClock()
    kind = kind_of(config.instrument)
    every_s = flags["every"] or kind.record_every_s
    with stop_on_signals() as stop, set_up(config, clock) as setup, ExitStack() as stack:
        parts = _wanted(kind.rig(setup).parts, args.out, flags["every"])
        devices = [(part, open_within(stack, part)) for part in parts]
        if parts[0].role.name == "camera":
            _let_warm_up(devices[0][1], clock, stop.is_set, quiet=args.json)
        with _created(args.out) as file:
            writer = _writer(file, devices, clock, every_s)
            if not args.json:
                print(f"Recording to {args.out}. Ctrl-C stops it.", flush=True)
            end_s = clock.monotonic_s() + (flags["duration"] or math.inf)
            _take(writer, lambda: stop.is_set() or clock.monotonic_s() >= end_s, quiet=args.json)
            summary = writer.finish()
    faults = [f"{text} ({times} times)" for text, times in writer.faults.most_common(_FAULTS_SHOWN)]
    if not writer.count:
        args.out.unlink()
        raise InputError(f"nothing could be read: {'; '.join(faults)}")
    document = {"file": str(args.out), **summary, "faults": faults}
    answer(args, document, [_describe(document), *faults])
    return ANSWERED


def _wanted(parts: Parts, path: Path, every_s: float | None) -> list[Part[Any]]:
    roles = _ROLES.get(path.suffix.lower())
    if roles is None:
        raise InputError(f"--out {path}: end it in .npy for frames, or .csv for other readings")
    if every_s and "camera" in roles:
        raise InputError("--every is for a .csv; frames come at the camera's own rate")
    if os.path.lexists(path):
        raise InputError(f"{path} exists already; choose another name with --out, or delete it")
    wanted = [part for part in parts if part.role.name in roles]
    if not wanted:
        other = next(suffix for suffix in _ROLES if _ROLES[suffix] != roles)
        raise InputError(f"--out {path}: this device has no {roles[0]}; end the name in {other}")
    return wanted


def _writer(
    file: BinaryIO, devices: list[tuple[Part[Any], Any]], clock: Clock, every_s: float
) -> CsvWriter | FrameWriter:
    columns: Columns = {}
    for part, device in devices:
        if part.role.name == "camera":
            return FrameWriter(file, device, clock)
        columns |= columns_of(part.label.rpartition(".")[2], part.role.name, device)
    return CsvWriter(file, columns, clock, every_s)


def _let_warm_up(camera: Camera, clock: Clock, stopped: Callable[[], bool], quiet: bool) -> None:
    with suppress(SensorError):  # The recording will report the fault.
        if is_warming_up(camera) and not quiet:
            print("Waiting for the camera to warm up.", flush=True)
        while not stopped() and is_warming_up(camera):
            clock.sleep(_WARMING_POLL_S)


def _take(writer: CsvWriter | FrameWriter, is_over: Callable[[], bool], quiet: bool) -> None:
    while writer.count < MAX_COUNT:
        had_no_faults = not writer.faults
        writer.step()
        if had_no_faults and writer.faults and not quiet:
            print(f"Leaving a gap: {next(iter(writer.faults))}", flush=True)
        if is_over():
            return


@contextmanager
def _created(path: Path) -> Iterator[BinaryIO]:
    try:
        with path.open("xb") as file:
            yield file
            os.fsync(file.fileno())
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _describe(saved: Mapping[str, Any]) -> str:
    if "samples" in saved:
        return f"Wrote {saved['samples']} samples of {', '.join(saved['columns'])}."
    rate = f" Give 'corecast belt' --fps {saved['fps']:g}." if saved["fps"] else ""
    return f"Wrote {saved['frames']} frames, of which {saved['lost_frames']} were lost.{rate}"
