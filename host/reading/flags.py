"""The flags for reading files that every command shares, and the notes on what was left out."""

import argparse
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from edge.console import add_flags, answer, flag_settings
from host.reading.dates import ORDERS
from host.reading.headings import known_unit
from host.reading.log import Log, read_log
from host.reading.table import Options, read_table
from shared_models.errors import InputError, quoted
from shared_models.fields import Choice, Field, Text
from shared_models.units import TEMPERATURE, TIME, VOLTAGE

NOTE = "Note: "
POINT = "rN_zN"  # This role stands for any point of a mapping run.
_POINT = re.compile(r"(r[\d.]+_|x-?[\d.]+_y-?[\d.]+_)?z[\d.]+")


class _Unit(Choice):
    def read(self, value: object) -> str:
        return super().read(known_unit(str(value)) or value)


READING_FIELDS: tuple[Field, ...] = (
    _Unit("unit", "of readings that state none", (*TEMPERATURE.units, *VOLTAGE.units)),
    _Unit("time_unit", "of times that are bare numbers", tuple(TIME.units)),
    Choice("date_order", "of day, month and year", ORDERS),
    Text("time_zone", "where the logger's clock was set, as in Europe/Madrid; UTC if it is fixed"),
    Choice("decimal", "the decimal mark", ("point", "comma")),
    Text("sheet", "a workbook's sheet, by name or number"),
)


def add_reading_flags(
    parser: argparse.ArgumentParser, roles: Sequence[str], about_start: str = ""
) -> None:
    """`roles` are the columns that the command looks for, the main one first.

    `about_start` says what --from means to the method, beyond leaving rows out.
    """
    parser.set_defaults(column_roles=(*roles, "time", "date"))
    group = parser.add_argument_group("which part of the file")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="[ROLE=]NAME",
        help=f"the heading or number of the column for {', '.join(roles)}, time or date; "
        f"without a role, for {roles[0]}",
    )
    group.add_argument(
        "--from",
        dest="start",
        default="",
        metavar="TIME",
        help=f"leave out rows before 90s, 14:05 or '2025-03-31 14:05'. {about_start}",
    )
    group.add_argument("--to", dest="end", default="", metavar="TIME", help="leave out later rows")
    add_flags(parser, "how to read the file, where it does not say", READING_FIELDS)


class Reader:
    """Reads a command's files as its flags say, then answers with what was left out."""

    def __init__(self, args: argparse.Namespace) -> None:
        given = flag_settings(args, READING_FIELDS)
        self._args = args
        self._logs: list[Log] = []
        self._options = Options(
            _chosen_columns(args.column, args.column_roles),
            start=args.start,
            end=args.end,
            **{field.name: given[field.name] or "" for field in READING_FIELDS},
        )

    def read(self, path: Path) -> Log:
        self._logs.append(read_log(path, self._options))
        return self._logs[-1]

    def read_events(self, path: Path, times: Sequence[str]) -> Log:
        """Read a table of separate events, whose time is under one of the headings `times`."""
        columns = self._options.columns
        for heading in () if "time" in columns else times:
            with suppress(InputError):
                table = read_table(
                    path, replace(self._options, columns={**columns, "time": heading})
                )
                table.chosen("time")
                break
        else:
            table = read_table(path, self._options)
        self._logs.append(Log(table, events=True))
        return self._logs[-1]

    def answer(self, document: Mapping[str, Any], lines: Iterable[str]) -> None:
        notes = [
            f"{log.path.name}: {note}" if len(self._logs) > 1 else note
            for log in self._logs
            for note in log.notes()
        ]
        account = {"dropped": sum(log.dropped() for log in self._logs), "file_notes": notes}
        answer(self._args, {**document, **account}, [*lines, *(NOTE + note for note in notes)])


def _chosen_columns(choices: Iterable[str], roles: Sequence[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for choice in choices:
        role, named, heading = choice.partition("=")
        role, heading = (role.strip().lower(), heading) if named else (roles[0], choice)
        if role not in roles and not (POINT in roles and _POINT.fullmatch(role)):
            raise InputError(f"--column: {quoted(role)} is not one of {', '.join(roles)}")
        if role in columns or not heading.strip():
            raise InputError(f"--column: give {role} one heading, as in --column '{role}=Ch 1'")
        columns[role] = heading.strip()
    return columns
