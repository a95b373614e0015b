"""What `corecast` and `corecast-edge` share: sub-commands, flags, output and exit status."""

from edge.console.answers import (
    ANSWERED,
    NOT_PASSED,
    REFUSED,
    add_output_flags,
    answer,
    exit_status,
    printable,
)
from edge.console.program import Command, Group, build_parser, run_program
from edge.console.usage import add_flags, flag_settings, flag_values

__all__ = [
    "ANSWERED",
    "NOT_PASSED",
    "REFUSED",
    "Command",
    "Group",
    "add_flags",
    "add_output_flags",
    "answer",
    "build_parser",
    "exit_status",
    "flag_settings",
    "flag_values",
    "printable",
    "run_program",
]
