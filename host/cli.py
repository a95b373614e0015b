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
    return Command(f"host.{module}", summary)


_CALIBRATE = Group(
    {
        "belt": _command(
            "instruments.cooling.commands.calibrate_belt",
            "Teach a product from frames and probe readings",
        ),
        "cooling": _command(
            "instruments.cooling.commands.calibrate_cooling", "Fit a conveyor line to probed runs"
        ),
        "freezer": _command(
            "instruments.freezer.commands.calibrate_freezer",
            "Fit a Peltier sensor to reference records",
        ),
        "storage": _command(
            "instruments.storage.commands.calibrate_storage", "Fit a stored food to mapping runs"
        ),
        "probe": _command(
            "instruments.probe.commands.calibrate_probe",
            "Fit a thermal probe to reference materials",
        ),
        "sensor": _command("commands.calibrate_sensor", "Fit a thermometer's offset and gain"),
    },
    "Fit a coefficient set to reference records",
)
_SIMULATE = Group(
    {
        "belt": _command(
            "instruments.cooling.commands.simulate_belt",
            "Film and probe simulated pieces on a belt",
        )
    },
    "Write simulated records to practise on",
)
PROGRAM = Group(
    {
        "demo": _command("commands.demo", "Run simulated instruments and the web page"),
        "simulate": _SIMULATE,
        "cooling": _command(
            "instruments.cooling.commands.cooling", "Core temperature from a cooling surface"
        ),
        "belt": _command(
            "instruments.cooling.commands.belt", "Core temperature of each item in recorded frames"
        ),
        "flat-field": _command(
            "instruments.cooling.commands.flat_field", "Measure a camera's pixel offsets"
        ),
        "freezer": _command(
            "instruments.freezer.commands.freezer",
            "Whether a pack is frozen through, from a Peltier record",
        ),
        "sensitivity": _command(
            "instruments.freezer.commands.sensitivity", "What a Peltier sensor can detect in a food"
        ),
        "storage": _command(
            "instruments.storage.commands.storage",
            "Inner temperatures and bacterial growth from a long log",
        ),
        "probe": _command(
            "instruments.probe.commands.probe",
            "A food's thermal properties and water, from a probe record",
        ),
        "design-probe": _command(
            "instruments.probe.commands.design_probe", "A point probe's errors and smallest sample"
        ),
        "inspect": _command("commands.inspect", "Show how a logger's file is read"),
        "calibrate": _CALIBRATE,
        "enroll": _command("commands.enroll", "Make a device's key, so that it trusts this host"),
        "devices": _command("commands.devices", "Show who is online, and on which revision"),
        "record": _command("commands.record", "Ask a device for a raw record to calibrate with"),
        "teach": _command(
            "instruments.cooling.commands.teach",
            "Teach a station its product with a probe, as the belt runs",
        ),
        "push": _command(
            "commands.push", "Send a coefficient set to a device, and wait for its answer"
        ),
        "rollback": _command("commands.rollback", "Put a device back on its previous coefficients"),
        "tell": _command("commands.tell", "Tell a device to measure, or set its product or lot"),
        "serve": _command("commands.serve", "Store what the devices send, and serve the web page"),
        "verify": _command("commands.verify", "Check results against a piercing probe"),
        "export": _command("commands.export", "Write records as CSV or xlsx"),
        "foods": _command("commands.foods", "List the named foods and limits"),
    },
    "The temperature inside food, without piercing it.",
    "corecast demo\n  corecast demo --once",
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
