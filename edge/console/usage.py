"""Settings as flags, and their `--help`: a short usage line, the units, and an example."""

import argparse
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NoReturn

from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Choice, Field, Integer, Quantity, Settings

# By the symbol of the SI unit.
_PLACEHOLDERS = {
    "°C": "TEMP",
    "K": "DIFF",
    "m": "LENGTH",
    "s": "DURATION",
    "Hz": "RATE",
    "m/s": "SPEED",
    "V": "VOLTAGE",
    "W": "POWER",
}
_USAGE = "usage: "


class Flag(argparse.Action):
    """A field's flag. `needed` ones are in the usage line, but a file may still supply them."""

    def __init__(self, *, field: Field, needed: bool, **settings: Any) -> None:
        super().__init__(metavar=_placeholder(field), **settings)
        self.field = field
        self.needed = needed

    def __call__(self, parser: Any, args: Any, value: Any, flag: Any = None) -> None:
        setattr(args, self.dest, value)


class Parser(argparse.ArgumentParser):
    """Refuses in one line. Its help is put together only when someone asks for it."""

    example: Callable[[], str]

    def __init__(self, **settings: Any) -> None:
        layout = partial(argparse.RawDescriptionHelpFormatter, max_help_position=28)
        super().__init__(formatter_class=layout, allow_abbrev=False, **settings)

    @property
    def arguments(self) -> list[argparse.Action]:
        return self._actions

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")

    def format_help(self) -> str:
        for argument in self.arguments:
            if not argument.option_strings:
                argument.metavar = argument.metavar or argument.dest.upper()
        self.usage = self._usage()
        self.epilog = "\n".join([*self._units(), "example:", f"  {self.example()}"])
        return super().format_help()

    def _usage(self) -> str:
        lines, width = [self.prog], shutil.get_terminal_size().columns - 2
        for word in self._essentials():
            if len(f"{_USAGE}{lines[-1]} {word}") > width:
                lines.append(" ")
            lines[-1] += f" {word}"
        return ("\n" + " " * len(_USAGE)).join(lines)

    def _essentials(self) -> Iterator[str]:
        forms = {"?": "[{}]", "+": "{}...", argparse.PARSER: "{} ..."}
        for each in sorted(self.arguments, key=lambda each: bool(each.option_strings)):
            if not each.option_strings:
                yield forms.get(str(each.nargs), "{}").format(each.metavar)
            elif each.required or (isinstance(each, Flag) and each.needed):
                yield f"{each.option_strings[0]} {each.metavar}"
        if self._subparsers is None:
            yield "[options]"

    def _units(self) -> list[str]:
        """How to write each kind of quantity that this command takes."""
        examples = {
            str(each.metavar): each.field.dimension.example
            for each in self.arguments
            if isinstance(each, Flag) and isinstance(each.field, Quantity)
            if each.metavar in _PLACEHOLDERS.values()
        }
        rows = [f"  {name:10}{example}" for name, example in examples.items()]
        return ["units (a bare number is SI or °C):", *rows, ""] if rows else []


def add_flags(
    parser: argparse.ArgumentParser, title: str, fields: Iterable[Field], *, optional: bool = False
) -> None:
    """Offer each field as a flag. The values stay text, for `Settings` to check.

    An `optional` group may be left out as a whole, although some of its fields are required.
    """
    group = parser.add_argument_group(title)
    for field in fields:
        about = field.about
        if isinstance(field, Choice):
            about += f": {', '.join(field.options)}"
        if field.default is REQUIRED:
            about += " (required)"
        elif isinstance(field, Quantity) and isinstance(field.default, float):
            about += f" (default {field.dimension.show(field.default)})"
        elif field.default is not None:
            about += f" (default {field.default})"
        flag = "--" + field.name.replace("_", "-")
        needed = field.default is REQUIRED and not optional
        about = about.replace("%", "%%")
        group.add_argument(flag, action=Flag, field=field, needed=needed, help=about)


def flag_values(args: argparse.Namespace, fields: Iterable[Field]) -> dict[str, object]:
    """The flags that were given, as a table for `Settings(table, fields, "--")`."""
    given = {field.name: getattr(args, field.name) for field in fields}
    return {name: value for name, value in given.items() if value is not None}


def flag_settings(args: argparse.Namespace, fields: Sequence[Field]) -> Settings:
    """The flags' checked values, with the defaults of those that were not given."""
    return Settings(flag_values(args, fields), fields, "--")


def _placeholder(field: Field) -> str:
    if isinstance(field, Quantity):
        is_share = "%" in field.dimension.units
        return "SHARE" if is_share else _PLACEHOLDERS.get(field.dimension.symbol, "NUMBER")
    if isinstance(field, Integer):
        return "N"
    return "NAME" if isinstance(field, Choice) else field.name.rpartition("_")[2].upper()
