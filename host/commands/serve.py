"""`corecast serve`: store everything that the devices send."""

import argparse
import sys
from contextlib import closing
from datetime import datetime

from edge.console import ANSWERED, add_flags, flag_values
from edge.runner import stop_on_signals
from edge.terminal import Terminal
from host.fleet.console import add_broker_flags, broker_from, plain
from host.records.database import add_database_flag
from host.records.recorder import Recorder
from host.records.store import open_store
from shared_models.fields import Settings
from shared_models.messages import DeviceName

EXAMPLE = "corecast serve --broker mqtt://localhost --database records.sqlite"

_SHARE = DeviceName("share", "this recorder's own name, if several share the work and a database")


def configure(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "recording", [_SHARE])
    add_broker_flags(parser)
    add_database_flag(parser)


def run(args: argparse.Namespace) -> int:
    share = Settings(flag_values(args, [_SHARE]), [_SHARE], "--")["share"]
    broker = broker_from(args)
    with (
        open_store(args) as store,
        stop_on_signals() as stop,
        closing(Terminal(sys.stdout)) as terminal,
    ):

        def say(line: str) -> None:
            terminal.say(f"{datetime.now():%H:%M:%S}  {plain(line)}")

        recorder = Recorder(store, broker, say, share)
        recorder.run(stop)
        say(f"Stopped after storing {recorder.stored:,} records.")
    return ANSWERED
