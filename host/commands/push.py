"""`corecast push`: send a coefficient set to a device, and wait for its answer."""

import argparse
from pathlib import Path

from edge.console import answer, flag_settings
from edge.files import read_calibration
from host.fleet import console
from host.fleet.connection import connect
from host.fleet.keys import keys_from
from host.fleet.sets import Push, QuestionedError, SetSender
from host.records.database import add_database_flag
from host.records.store import open_store
from shared_models.checks import check_values
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError

EXAMPLE = "corecast push sausage.json --device line-2 --product sausage"

FLAGS = (console.DEVICE, console.PRODUCT, console.WAIT)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("set", type=Path, metavar="FILE", help="from 'calibrate' or '--save-food'")
    parser.add_argument(
        "--sure", action="store_true", help="send it though it looks like a slip, or unsuited"
    )
    console.add_fleet_flags(parser, FLAGS)
    add_database_flag(parser)


def run(args: argparse.Namespace) -> int:
    given, keys = flag_settings(args, FLAGS), keys_from(args)
    coefficients = read_calibration(args.set, _checked)
    with connect(console.broker_from(args)) as connection, open_store(args) as store:
        sender = SetSender(connection, keys, store, *(given[each.name] for each in FLAGS))
        try:
            pushed = sender.push(coefficients, sure=args.sure)
        except QuestionedError as error:
            raise InputError(f"{error} To send it all the same, give --sure") from None
    return report(args, pushed)


def report(args: argparse.Namespace, pushed: Push) -> int:
    what = f"revision {pushed.revision} for {pushed.product}"
    if pushed.configured:
        what += " (its configuration's own values)"
    elif pushed.restores:
        what += f" (the values of revision {pushed.restores})"
    if pushed.cancels:
        what += f" in place of revision {pushed.cancels}"
    document = {
        "device": pushed.device,
        "product": pushed.product,
        "revision": pushed.revision,
        "restores_revision": pushed.restores,
        "cancels_revision": pushed.cancels,
        "outcome": pushed.answer.outcome,
        "reason": pushed.answer.reason,
    }
    answer(args, document, [console.describe(pushed.device, what, pushed.answer)])
    return console.status_of(pushed.answer)


def _checked(text: str) -> CoefficientSet:
    coefficients = CoefficientSet.parse(text)
    check_values(coefficients)
    return coefficients
