"""`corecast demo`: simulated instruments, through the real device code and a real broker."""

import argparse
from contextlib import nullcontext

from edge.console import add_flags, flag_settings
from edge.delivery.broker import BrokerUrl
from host.broker import embedded_broker
from host.demos.running import run_demo
from host.instruments import INSTRUMENTS
from shared_models.fields import Integer

EXAMPLE = "corecast demo\n  corecast demo --once"

_DEVICES = [name for each in INSTRUMENTS for name in each.demos]
_WALKTHROUGHS = {name: each for each in INSTRUMENTS for name in each.walkthroughs}
_FLAGS = (
    BrokerUrl("broker", "mqtt[s]://[user@]host[:port], in place of a built-in one"),
    Integer("port", "the page's port, or 0 for any free one", (0, 65535), 0),
)


def configure(parser: argparse.ArgumentParser) -> None:
    about = "(default: all of them, with the web page)"
    parser.add_argument("instrument", nargs="?", choices=[*_DEVICES, *_WALKTHROUGHS], help=about)
    parser.add_argument("--once", action="store_true", help="a short, fast run with a summary")
    add_flags(parser, "connection", _FLAGS)


def run(args: argparse.Namespace) -> int:
    given = flag_settings(args, _FLAGS)
    own = given["broker"]
    with nullcontext(own.secured()) if own else embedded_broker() as broker:
        if args.instrument is None and not args.once:
            from host.demos import plant  # The others start sooner without the page.

            return plant.run(broker, given["port"])
        name = args.instrument or INSTRUMENTS[0].name
        if owner := _WALKTHROUGHS.get(name):
            return int(owner.load(owner.walkthroughs[name]).run(broker, args.once))
        return run_demo(name, broker, args.once)
