"""`corecast rollback`: put a device back on the coefficients that it had before."""

import argparse

from edge.console import flag_settings
from host.commands.push import FLAGS, report
from host.fleet import console
from host.fleet.connection import connect
from host.fleet.keys import keys_from
from host.fleet.sets import SetSender
from host.records.database import add_database_flag
from host.records.store import open_store
from shared_models.coefficients import MAX_REVISION
from shared_models.errors import InputError
from shared_models.fields import Integer

EXAMPLE = "corecast rollback --device line-2"

_FLAGS = (
    *FLAGS,
    Integer(
        "to", "only if this revision is one step back; 0 is the configuration", (0, MAX_REVISION)
    ),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cancel", action="store_true", help="only put aside a set that waits for its device"
    )
    console.add_fleet_flags(parser, _FLAGS)
    add_database_flag(parser)


def run(args: argparse.Namespace) -> int:
    given, keys = flag_settings(args, _FLAGS), keys_from(args)
    if args.cancel and given["to"] is not None:
        raise InputError("--cancel keeps the values in use, so leave out --to")
    with connect(console.broker_from(args)) as connection, open_store(args, create=False) as store:
        sender = SetSender(connection, keys, store, *(given[each.name] for each in FLAGS))
        pushed = sender.cancel() if args.cancel else sender.roll_back(to=given["to"])
    return report(args, pushed)
