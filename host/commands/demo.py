"""`corecast demo`: simulated instruments, through the real device code and a real broker."""

import argparse
import importlib
from contextlib import nullcontext

from edge.console import add_flags, flag_values
from edge.delivery.broker import BrokerUrl
from host.broker import embedded_broker
from shared_models.fields import Integer, Settings

EXAMPLE = "corecast demo\n  corecast demo --once"

# The module in `host.instruments` of each; it has `run(broker, once) -> exit status`.
_DEMOS = {
    "belt": "cooling.demos.fillets",
    "station": "cooling.demos.sausages",
    "handheld": "freezer.demo",
    "monitor": "storage.demo",
    "prober": "probe.demo",
    "calibration": "cooling.demos.calibration",
}
_FLAGS = (
    BrokerUrl("broker", "mqtt[s]://[user@]host[:port], in place of a built-in one"),
    Integer("port", "the page's port, or 0 for any free one", (0, 65535), 0),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "instrument", nargs="?", choices=_DEMOS, help="(default: all of them, with the web page)"
    )
    parser.add_argument("--once", action="store_true", help="a short, fast run with a summary")
    add_flags(parser, "connection", _FLAGS)


def run(args: argparse.Namespace) -> int:
    given = Settings(flag_values(args, _FLAGS), _FLAGS, "--")
    own = given["broker"]
    with nullcontext(own.secured()) if own else embedded_broker() as broker:
        if args.instrument is None and not args.once:
            from host.demos import plant  # The others start sooner without the page.

            return plant.run(broker, given["port"])
        demo = importlib.import_module(f"host.instruments.{_DEMOS[args.instrument or 'station']}")
        status: int = demo.run(broker, args.once)
    return status
