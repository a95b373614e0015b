"""`corecast export`: records as CSV or xlsx."""

import argparse
from pathlib import Path

from edge.console import ANSWERED, add_flags, add_output_flags, answer, flag_values
from host.records.database import add_database_flag
from host.records.export import KINDS, export
from host.records.periods import PeriodEdge
from host.records.rows import Filter
from host.records.store import open_store
from shared_models.errors import InputError
from shared_models.fields import Choice, Settings, Text
from shared_models.messages import RESULT, DeviceName
from shared_models.verdict import FAIL, PASS, UNCERTAIN

EXAMPLE = "corecast export --from 2026-03-01 --to 2026-03-31 --device line-2 --out march.xlsx"

_FIELDS = (
    Choice("kind", "what to write", KINDS, RESULT),
    PeriodEdge("from", "the first month, day or moment, as in 2026-03-01", is_end=False),
    PeriodEdge("to", "the last month or day, or the moment to stop before", is_end=True),
    DeviceName("device", "only this device"),
    Text("product", "only this product"),
    Text("lot", "only this lot"),
    Choice("verdict", "only this verdict", (PASS, FAIL, UNCERTAIN)),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="a .csv or .xlsx")
    add_flags(parser, "which records", _FIELDS)
    add_database_flag(parser)
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    given = Settings(flag_values(args, _FIELDS), _FIELDS, "--")
    same = {name: given[name] for name in ("kind", "device", "product", "lot", "verdict")}
    wanted = Filter(start=given["from"], end=given["to"], **same)
    if wanted.start and wanted.end and wanted.start >= wanted.end:
        raise InputError(f"--to {args.to} is not after --from; swap them")
    with open_store(args, create=False) as store:
        rows = export(store, wanted, args.out)
    line = f"Wrote {rows:,} {'row' if rows == 1 else 'rows'} to {args.out}."
    hint = "" if rows else " Nothing matches; check the period and the spelling of names."
    answer(args, {"format": 1, "file": str(args.out), "rows": rows}, [line + hint])
    return ANSWERED
