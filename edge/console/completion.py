"""Tab completion, as a script that needs no Python to run: so it answers at once, on a Pi too."""

from pathlib import Path
from typing import Any

from edge.console.usage import Flag, Parser
from shared_models.errors import InputError
from shared_models.fields import Choice


def completion_script(parser: Parser, shell: str) -> str:
    """`parser` must know every command. It is altered, and is no use for parsing afterwards."""
    try:
        import shtab
    except ImportError:
        raise InputError("--completion needs one more library; run pip install shtab") from None
    _offer_values(parser, shtab.FILE)
    return shtab.complete(parser, shell)


def _offer_values(parser: Parser, files: object) -> None:
    argument: Any
    for argument in parser.arguments:
        if isinstance(argument, Flag) and isinstance(argument.field, Choice):
            argument.choices = list(argument.field.options)
        elif argument.type is Path or str(argument.metavar).startswith("FILE"):
            argument.complete = files
        elif argument.metavar == "COMMAND":
            for command in argument.choices.values():
                _offer_values(command, files)
