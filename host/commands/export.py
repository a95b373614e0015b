"""`corecast export`: records as CSV or xlsx."""

import argparse
from pathlib import Path

from edge.console import ANSWERED, add_flags, add_output_flags, answer, flag_values
from host.records.database import add_database_flag
from host.records.export import export
from host.records.filters import FIELDS, read_filter
from host.records.store import open_store

EXAMPLE = "corecast export --from 2026-03-01 --to 2026-03-31 --device line-2 --out march.xlsx"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="a .csv or .xlsx")
    add_flags(parser, "which records", FIELDS)
    add_database_flag(parser)
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    wanted = read_filter(flag_values(args, FIELDS), "--")
    with open_store(args, create=False) as store:
        rows = export(store, wanted, args.out)
    line = f"Wrote {rows:,} {'row' if rows == 1 else 'rows'} to {args.out}."
    hint = "" if rows else " Nothing matches; check the period and the spelling of names."
    answer(args, {"format": 1, "file": str(args.out), "rows": rows}, [line + hint])
    return ANSWERED
