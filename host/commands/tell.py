"""`corecast tell`: set a device's product, lot or operator, or have it measure."""

import argparse
from collections.abc import Iterator, Mapping

from edge.console import answer, flag_settings
from host.fleet import console
from host.fleet.answers import ACCEPTED
from host.fleet.commands import tell
from host.fleet.connection import connect
from host.fleet.devices import find_device
from host.fleet.keys import keys_from
from host.instruments import descriptor_of
from shared_models.commands import ARGUMENTS, CHOOSE_PRODUCT, MEASURE, SET_LOT
from shared_models.errors import InputError
from shared_models.fields import Settings
from shared_models.messages import DeviceName

EXAMPLE = "corecast tell --device line-2 --product sausage --lot 2026-118 --operator AB"

_FLAGS = (
    console.DEVICE,
    DeviceName("product", "switch to this one of its products"),
    *ARGUMENTS[SET_LOT],
    console.WAIT,
)
_WHAT = {CHOOSE_PRODUCT: "the product", SET_LOT: "the labels", MEASURE: "the order to measure"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--measure", action="store_true", help="start a measurement")
    console.add_fleet_flags(parser, _FLAGS)


def run(args: argparse.Namespace) -> int:
    given, keys = flag_settings(args, _FLAGS), keys_from(args)
    device, orders = given["device"], list(_orders(given, args.measure))
    if not orders:
        raise InputError("there is nothing to tell; give --product, --lot, --operator or --measure")
    lines, answers = [], []
    with connect(console.broker_from(args)) as connection:
        before = find_device(connection, keys, device).status if given["lot"] else {}
        for command, arguments in orders:
            told = tell(connection, keys, device, command, arguments, given["wait"])
            lines.append(console.describe(device, _WHAT[command], told))
            answers.append({"command": command, "outcome": told.outcome, "reason": told.reason})
            if told.outcome != ACCEPTED:
                break  # Never measure under the wrong product or lot.
            if "lot" in arguments:
                lines += _ended_history(before, given["lot"])
    lines += [f"Did not send {_WHAT[command]}." for command, _ in orders[len(answers) :]]
    answer(args, {"device": device, "outcome": told.outcome, "answers": answers}, lines)
    return console.status_of(told)


def _ended_history(status: Mapping[str, object], lot: str) -> list[str]:
    old, instrument = status.get("lot"), descriptor_of(status.get("instrument"))
    key = instrument.lot_key
    if not instrument.by_history or not old or key(str(old)) == key(lot):
        return []
    return [f"The history of lot {old} ends here. Lot {lot} is judged from now, as fresh food."]


def _orders(given: Settings, measure: bool) -> Iterator[tuple[str, dict[str, object]]]:
    names = [field.name for field in ARGUMENTS[CHOOSE_PRODUCT]]
    if arguments := {name: given[name] for name in names if given[name] is not None}:
        yield CHOOSE_PRODUCT if "product" in arguments else SET_LOT, arguments
    if measure:
        yield MEASURE, {}
