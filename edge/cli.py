"""The `corecast-edge` command."""

from collections.abc import Sequence

from edge.console import Command, Group, run_program

PROGRAM = Group(
    {
        "init": Command("edge.commands.init", "Write a configuration file to start from"),
        "run": Command("edge.commands.run", "Measure, and publish the results over MQTT"),
    },
    "Run a Corecast instrument.",
)


def main(argv: Sequence[str] | None = None) -> int:
    return run_program("corecast-edge", PROGRAM, argv)
