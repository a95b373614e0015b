"""Tab completion, as a script that needs no Python to run: so it answers at once, on a Pi too."""

import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

from edge.console.usage import Flag, Parser
from shared_models.errors import InputError
from shared_models.fields import Choice

_OLDEST_SHTAB = (1, 14, 1)  # As in the host extra, which a device does not install.


def completion_script(parser: Parser, shell: str) -> str:
    """`parser` must know every command. It is altered, and is no use for parsing afterwards."""
    try:
        import shtab
    except ImportError:
        raise InputError("--completion needs one more library; run pip install shtab") from None
    if tuple(map(int, re.findall(r"\d+", version("shtab")))) < _OLDEST_SHTAB:
        raise InputError("--completion needs a newer library; run pip install --upgrade shtab")
    _offer_values(parser, shtab.FILE)
    return shtab.complete(parser, shell)


def _offer_values(parser: Parser, files: object) -> None:
    argument: Any
    for argument in parser.arguments:
        if isinstance(argument, Flag) and isinstance(argument.field, Choice):
            argument.choices = argument.field.options
        elif argument.type is Path or str(argument.metavar).startswith("FILE"):
            argument.complete = files
        elif argument.metavar == "COMMAND":
            for command in argument.choices.values():
                _offer_values(command, files)
