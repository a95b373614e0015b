"""The `corecast` command."""

import sys
from collections.abc import Sequence
from importlib.util import find_spec

from edge.console import REFUSED, Command, Group, run_program

_HOST_LIBRARIES = ("amqtt", "numpy", "scipy")

_CALIBRATE = Group(
    {"cooling": Command("host.commands.calibrate_cooling", "Fit a conveyor line to probed runs")},
    "Fit a coefficient set to reference records",
)
PROGRAM = Group(
    {
        "demo": Command("host.commands.demo", "Run a simulated line through a real MQTT broker"),
        "cooling": Command("host.commands.cooling", "Core temperature from a cooling surface"),
        "belt": Command("host.commands.belt", "Core temperature of each item in recorded frames"),
        "flat-field": Command("host.commands.flat_field", "Measure a camera's pixel offsets"),
        "calibrate": _CALIBRATE,
        "foods": Command("host.commands.foods", "List the named foods and limits"),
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
