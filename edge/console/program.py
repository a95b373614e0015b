"""A program of sub-commands: choosing one, running it, and refusing in one line."""

import argparse
import importlib
import io
import os
import re
import sys
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from edge.console.answers import REFUSED, printable
from edge.console.usage import Parser
from shared_models import __version__
from shared_models.errors import InputError

_INTERRUPTED = 130
_PIPE_CLOSED = 141


class Command(NamedTuple):
    """A sub-command. Its module is imported only when chosen, so that start-up stays quick."""

    module: str
    summary: str


class Group(NamedTuple):
    """A word with sub-commands of its own, such as `calibrate`."""

    commands: Mapping[str, "Command | Group"]
    summary: str
    example: str = ""  # If empty, its help loads the first command and shows that one's example.


def run_program(name: str, program: Group, argv: Sequence[str] | None) -> int:
    """Run the chosen command. A user's mistake becomes one line and exit status 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # Not every terminal has ° and ±.
    words = _join_negative_values(sys.argv[1:] if argv is None else argv)
    try:
        args = build_parser(name, program, words).parse_args(words)
        status: int = args.run(args)
        sys.stdout.flush()
    except InputError as error:
        print(f"{name}: {printable(error)}", file=sys.stderr)
        return REFUSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return status


def build_parser(name: str, program: Group, words: Sequence[str] | None) -> Parser:
    """A parser that knows the flags of the command that `words` name; for None, of every one."""

    class Complete(argparse.Action):
        def __call__(self, parser: Any, args: Any, shell: Any, flag: Any = None) -> None:
            from edge.console.completion import completion_script

            print(completion_script(build_parser(name, program, None), shell), flush=True)
            parser.exit()

    parser = Parser(prog=name, description=program.summary)
    parser.add_argument("--version", action="version", version=f"{name} {__version__}")
    parser.add_argument(
        "--completion",
        action=Complete,
        choices=("bash", "zsh"),
        metavar="SHELL",
        help="print the Tab completion script for bash or zsh",
    )
    _add_commands(parser, program, words)
    return parser


def _add_commands(parser: Parser, group: Group, words: Sequence[str] | None) -> None:
    parser.example = lambda: _example_of(group)
    choices = parser.add_subparsers(
        title="commands", metavar="COMMAND", required=True, prog=parser.prog
    )
    for name, entry in group.commands.items():
        child = choices.add_parser(name, help=entry.summary, description=entry.summary)
        if words is not None and name not in words[:1]:
            continue
        if isinstance(entry, Group):
            _add_commands(child, entry, words and words[1:])
        else:
            _add_command(child, entry)


def _add_command(parser: Parser, command: Command) -> None:
    module = importlib.import_module(command.module)
    parser.example = lambda: module.EXAMPLE
    parser.set_defaults(run=module.run)
    module.configure(parser)


def _example_of(entry: Command | Group) -> str:
    if isinstance(entry, Group):
        return entry.example or _example_of(next(iter(entry.commands.values())))
    return str(importlib.import_module(entry.module).EXAMPLE)


def _join_negative_values(words: Sequence[str]) -> list[str]:
    """Let `--limit -18C` through: argparse would take the value for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
