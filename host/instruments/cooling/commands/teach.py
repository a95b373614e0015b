"""`corecast teach`: probe the pieces that a running station points to, and fit a set to them."""

import argparse
import os
import queue
import sys
import threading
from contextlib import suppress
from functools import partial

from edge.console import ANSWERED, add_flags, answer, flag_settings
from host.fleet import console
from host.fleet.connection import connect
from host.fleet.devices import Device, find_device
from host.fleet.keys import add_keys_flag, keys_from
from host.instruments.cooling.commands import calibrate_belt
from host.instruments.cooling.flags import LIMIT
from host.instruments.cooling.lessons.readings_folder import ReadingsFolder
from host.instruments.cooling.lessons.terminal import TerminalLesson
from host.instruments.cooling.teaching.examples import read_recordings
from shared_models.commands import MAX_READINGS, PROBE_DELAYS_S, USUAL_READINGS
from shared_models.documents import read_object
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Integer, Quantity
from shared_models.foods.settings import PROPERTY_FIELDS
from shared_models.messages import MAX_BYTES
from shared_models.units import TIME

EXAMPLE = "corecast teach line-2 --probe-delay 50s --food chicken-breast --out fillet.json"

_FLAGS = (
    Quantity(
        "probe_delay", "from the oven until you read the probe", TIME, PROBE_DELAYS_S, REQUIRED
    ),
    Integer("count", "how many readings to have in all", (1, MAX_READINGS), USUAL_READINGS),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "device",
        metavar="DEVICE",
        help="the station; its current product is taught, with its food and limit as defaults",
    )
    add_flags(parser, "the lesson", _FLAGS)
    parser.add_argument(
        "--resume", action="store_true", help="go on from the readings that are kept beside --out"
    )
    calibrate_belt.add_fit_flags(parser)
    console.add_broker_flags(parser)
    add_keys_flag(parser)


def run(args: argparse.Namespace) -> int:
    given, keys = flag_settings(args, _FLAGS), keys_from(args)
    broker, count = console.broker_from(args), given["count"]
    say = partial(print, file=sys.stderr if args.json else sys.stdout, flush=True)
    with connect(broker) as commands, connect(broker) as listener:
        device = find_device(commands, keys, args.device)
        _check(device)
        _take_defaults(args, device)
        fit = calibrate_belt.fit_from(args)  # A wrong flag must not show only after an hour.
        limit = args.limit and LIMIT.read(args.limit)
        lesson = {"product": device.status.get("product"), "probe_delay_s": given["probe_delay"]}
        with ReadingsFolder(args.out, {"device": device.name, **lesson}, args.resume) as folder:
            if len(folder.files) < count:
                terminal = TerminalLesson(
                    (commands, listener), keys, device.name, lesson, folder, say, limit
                )
                terminal.run(count, _typed_lines())
    if not folder.files:
        raise InputError("the lesson ended without a reading")
    say(
        f"\nThe readings are kept in {folder.path}. To add more, use --resume and a higher --count."
    )
    saved = fit(read_recordings(folder.files))
    answer(args, saved.as_dict(), calibrate_belt.describe(saved, args.out))
    return ANSWERED


def _check(device: Device) -> None:
    if not device.online:
        raise InputError(f"{device.name} is not online; see 'corecast devices'")
    if device.status.get("instrument") != "station":
        raise InputError(f"{device.name} is not a conveyor station, and only those are taught")


def _take_defaults(args: argparse.Namespace, device: Device) -> None:
    """Fill in flags from the device's product. A food's flags are taken together or not at all."""
    table = {}
    with suppress(InputError):
        table = read_object(str(device.status.get("settings")), MAX_BYTES)
    for names in ([field.name for field in PROPERTY_FIELDS], ["limit"]):
        if all(getattr(args, name) is None for name in names):
            vars(args).update({name: str(table[name]) for name in names if name in table})


def _typed_lines() -> "queue.SimpleQueue[str]":
    """The typed lines. They are read unbuffered, since a thread in stdin's lock blocks the exit."""
    lines: queue.SimpleQueue[str] = queue.SimpleQueue()

    def read() -> None:
        rest = b""
        with suppress(OSError, ValueError, AttributeError):  # A thermocouple needs no keyboard.
            descriptor = sys.stdin.fileno()
            while data := os.read(descriptor, 1000):
                *whole, rest = (rest[-1000:] + data).split(b"\n")
                for line in whole:
                    lines.put(line.decode(errors="replace"))

    threading.Thread(target=read, daemon=True).start()
    return lines
