"""The flags and the wording that the fleet's commands share."""

import argparse
import os
from pathlib import Path

from edge.console import ANSWERED, NOT_PASSED, add_flags, add_output_flags, printable
from edge.delivery.broker import PASSWORD_VARIABLE, Broker, BrokerUrl
from host.fleet.answers import ACCEPTED, REFUSED, UNANSWERED, WAIT_S, WAITING, Answer
from host.fleet.keys import add_keys_flag
from shared_models.fields import REQUIRED, Field, Quantity, Settings
from shared_models.messages import DeviceName
from shared_models.units import TIME

BROKER_VARIABLE = "CORECAST_BROKER"

DEVICE = DeviceName("device", "the device's name, as 'corecast devices' shows it", REQUIRED)
PRODUCT = DeviceName("product", "one of the device's products (default: the one it is measuring)")
WAIT = Quantity("wait", "how long to wait for the answer", TIME, (0.0, 3600.0), WAIT_S)

_USUAL_BROKER = "mqtt://localhost"
_BROKER = BrokerUrl(
    "broker", f"mqtt[s]://[user@]host[:port] (default: ${BROKER_VARIABLE}, else {_USUAL_BROKER})"
)
_OUTCOMES = {
    ACCEPTED: "{device} accepted {what}.",
    REFUSED: "{device} refused {what}: {reason}",
    WAITING: "{device} is offline. It will get {what} when it returns.",
    UNANSWERED: "{device} has not answered about {what}, and may yet take it; "
    "see 'corecast devices'.",
}


def add_fleet_flags(parser: argparse.ArgumentParser, fields: tuple[Field, ...] = ()) -> None:
    add_flags(parser, "the device", fields)
    add_broker_flags(parser)
    add_keys_flag(parser)
    add_output_flags(parser, judges=False)


def add_broker_flags(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "connection", [_BROKER])
    parser.add_argument(
        "--password-file",
        type=Path,
        metavar="FILE",
        help=f"holds the broker's password (default: ${PASSWORD_VARIABLE})",
    )
    parser.add_argument(
        "--ca-file", type=Path, metavar="FILE", help="the certificate that signed the broker's"
    )


def broker_from(args: argparse.Namespace) -> Broker:
    url = os.environ.get(BROKER_VARIABLE) or _USUAL_BROKER if args.broker is None else args.broker
    broker: Broker = Settings({"broker": url}, [_BROKER], "--")["broker"]
    return broker.secured(args.password_file, args.ca_file)


def describe(device: str, what: str, answer: Answer) -> str:
    """
    >>> describe("line-2", "the lot", Answer(REFUSED, "it expired"))
    'line-2 refused the lot: it expired'
    """
    return printable(
        _OUTCOMES[answer.outcome].format(device=device, what=what, reason=answer.reason)
    )


def status_of(answer: Answer) -> int:
    return ANSWERED if answer.outcome in (ACCEPTED, WAITING) else NOT_PASSED
