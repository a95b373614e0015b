"""The `corecast-edge` command."""

from collections.abc import Sequence

from edge.console import Command, Group, run_program

PROGRAM = Group(
    {
        "init": Command("edge.commands.init", "Write a configuration file to start from"),
        "run": Command("edge.commands.run", "Measure, and publish the results over MQTT"),
        "selftest": Command("edge.commands.selftest", "Check the sensors, clock, disk and broker"),
        "record": Command("edge.commands.record", "Save the sensors' readings or frames to a file"),
    },
    "Run a Corecast instrument.",
)


def main(argv: Sequence[str] | None = None) -> int:
    return run_program("corecast-edge", PROGRAM, argv)
