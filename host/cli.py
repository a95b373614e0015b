"""The `corecast` command."""

import sys
from collections.abc import Sequence
from importlib.util import find_spec

from edge.console import REFUSED, Command, Group, run_program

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


_CALIBRATE = Group(
    {
        "belt": _command("calibrate_belt", "Teach a product from frames and probe readings"),
        "cooling": _command("calibrate_cooling", "Fit a conveyor line to probed runs"),
        "freezer": _command("calibrate_freezer", "Fit a Peltier sensor to reference records"),
        "storage": _command("calibrate_storage", "Fit a stored food to mapping runs"),
        "probe": _command("calibrate_probe", "Fit a thermal probe to reference materials"),
        "sensor": _command("calibrate_sensor", "Fit a thermometer's offset and gain"),
    },
    "Fit a coefficient set to reference records",
)
_SIMULATE = Group(
    {"belt": _command("simulate_belt", "Film and probe simulated pieces on a belt")},
    "Write simulated records to practise on",
)
PROGRAM = Group(
    {
        "demo": _command("demo", "Run simulated instruments and the web page"),
        "simulate": _SIMULATE,
        "cooling": _command("cooling", "Core temperature from a cooling surface"),
        "belt": _command("belt", "Core temperature of each item in recorded frames"),
        "flat-field": _command("flat_field", "Measure a camera's pixel offsets"),
        "freezer": _command("freezer", "Whether a pack is frozen through, from a Peltier record"),
        "sensitivity": _command("sensitivity", "What a Peltier sensor can detect in a food"),
        "storage": _command("storage", "Inner temperatures and bacterial growth from a long log"),
        "probe": _command("probe", "A food's thermal properties and water, from a probe record"),
        "design-probe": _command("design_probe", "A point probe's errors and smallest sample"),
        "inspect": _command("inspect", "Show how a logger's file is read"),
        "calibrate": _CALIBRATE,
        "enroll": _command("enroll", "Make a device's key, so that it trusts this host"),
        "devices": _command("devices", "Show who is online, and on which revision"),
        "record": _command("record", "Ask a device for a raw record to calibrate with"),
        "teach": _command("teach", "Teach a station its product with a probe, as the belt runs"),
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
