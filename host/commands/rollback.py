"""`corecast rollback`: put a device back on the coefficients that it had before."""

import argparse

from host.commands.push import FLAGS, report
from host.fleet import console
from host.fleet.connection import connect
from host.fleet.keys import keys_from
from host.fleet.sets import roll_back
from host.records.database import add_database_flag
from host.records.store import open_store

EXAMPLE = "corecast rollback --device line-2"


def configure(parser: argparse.ArgumentParser) -> None:
    console.add_fleet_flags(parser, FLAGS)
    add_database_flag(parser)


def run(args: argparse.Namespace) -> int:
    given, keys = console.settings_from(args, FLAGS), keys_from(args)
    with connect(console.broker_from(args)) as connection, open_store(args, create=False) as store:
        device, product = given["device"], given["product"]
        pushed = roll_back(connection, keys, store, device, product, given["wait"])
    return report(args, pushed)
