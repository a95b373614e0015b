"""`corecast-edge run`: the device's main program."""

import argparse
import sys
from contextlib import closing
from pathlib import Path

from edge.config import read_config, set_up
from edge.console import ANSWERED, add_flags, flag_settings
from edge.console.terminal import Terminal
from edge.delivery.broker import BrokerUrl
from edge.instruments import kind_of
from edge.runner import Runner, stop_on_signals
from edge.watchdog import Watchdog
from hardware.clock import SystemClock
from shared_models.fields import Quantity
from shared_models.units import TIME

EXAMPLE = "corecast-edge run station.toml --duration 2min --broker mqtt://localhost"

_FLAGS = (
    Quantity("duration", "stop after this long, rather than on Ctrl-C", TIME, (0.001, 1e9)),
    BrokerUrl("broker", "mqtt[s]://[user@]host[:port], in place of the file's"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("config", type=Path, metavar="CONFIG", help="what `init` wrote")
    add_flags(parser, "running", _FLAGS)


def run(args: argparse.Namespace) -> int:
    flags = flag_settings(args, _FLAGS)
    config = read_config(args.config, flags["broker"])
    with (
        stop_on_signals() as stop,
        closing(Terminal(sys.stdout)) as terminal,
        set_up(config, SystemClock()) as setup,
        closing(kind_of(config.instrument).rig(setup).open()) as instrument,
    ):
        runner = Runner(config, setup, instrument, terminal.say)
        terminal.say(f"{config.device} is measuring. Ctrl-C stops it.")
        if config.key is None:
            terminal.say(
                "It is not enrolled, so it refuses sets and commands; see corecast enroll."
            )
        watchdog = Watchdog(setup.clock)

        def stopped() -> bool:
            watchdog.beat()  # The runner asks before every step.
            return stop.is_set()

        runner.run(stopped, flags["duration"])
    return ANSWERED
