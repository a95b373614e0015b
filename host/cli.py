"""The `corecast` command."""

import sys
from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec

from edge.console import REFUSED, Command, Group, run_program
from host.descriptor import Descriptor
from host.instruments import INSTRUMENTS

_HOST_LIBRARIES = (
    "alembic",
    "amqtt",
    "fastapi",
    "numpy",
    "scipy",
    "sqlalchemy",
    "uvicorn",
    "xlsxwriter",
)


def _command(module: str, summary: str) -> Command:
    return Command(f"host.commands.{module}", summary)


def _of_instruments(commands: Callable[[Descriptor], Mapping[str, Command]]) -> dict[str, Command]:
    return {
        word: Command(f"{each.package}.{command.module}", command.summary)
        for each in INSTRUMENTS
        for word, command in commands(each).items()
    }


_CALIBRATIONS = _of_instruments(lambda each: each.calibrations) | {
    "sensor": _command("calibrate_sensor", "Fit a thermometer's offset and gain")
}
_SIMULATIONS = _of_instruments(lambda each: each.simulations)
PROGRAM = Group(
    {
        "demo": _command("demo", "Run simulated instruments and the web page"),
        "simulate": Group(_SIMULATIONS, "Write simulated records to practise on"),
        **_of_instruments(lambda each: each.commands),
        "inspect": _command("inspect", "Show how a logger's file is read"),
        "calibrate": Group(_CALIBRATIONS, "Fit a coefficient set to reference records"),
        "enroll": _command("enroll", "Make a device's key, so that it trusts this host"),
        "devices": _command("devices", "Show who is online, and on which revision"),
        "record": _command("record", "Ask a device for a raw record to calibrate with"),
        **_of_instruments(lambda each: each.device_commands),
        "push": _command("push", "Send a coefficient set to a device, and wait for its answer"),
        "rollback": _command("rollback", "Put a device back on its previous coefficients"),
        "tell": _command("tell", "Tell a device to measure, or set its product or lot"),
        "serve": _command("serve", "Store what the devices send, and serve the web page"),
        "verify": _command("verify", "Check results against a piercing probe"),
        "export": _command("export", "Write records as CSV or xlsx"),
        "foods": _command("foods", "List the named foods and limits"),
    },
    "The temperature inside food, without piercing it.",
)


def main(argv: Sequence[str] | None = None) -> int:
    if not all(find_spec(library) for library in _HOST_LIBRARIES):
        print(
            'corecast: the host tools are not installed; run pip install ".[host]" '
            "in the Corecast folder",
            file=sys.stderr,
        )
        return REFUSED
    return run_program("corecast", PROGRAM, argv)
