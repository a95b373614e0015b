"""Records as a table: the common columns, then every other key of their payloads."""

import json
import tempfile
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from host.progress import progress
from host.records.agreement import error_k
from host.records.figures import REACHED
from host.records.rows import Filter, Record, utc_text
from host.records.sheets import Cell, write_csv, write_xlsx
from host.records.store import Store
from shared_models.errors import InputError
from shared_models.messages import ACK, ALERT, RESULT

VERIFICATION = "verification"
MALFORMED = "malformed"
MAX_COLUMNS = 200

_COMMON = ("device", "product", "lot", "operator", "revision", "id")
_FIRST_COLUMNS = {
    RESULT: (*_COMMON, "verdict", "core_c", "core_u95_k", "limit_c", "reasons"),
    ALERT: (*_COMMON, "alert", "text"),
    ACK: (*_COMMON, "purpose", "accepted", "reason"),
    VERIFICATION: (*_COMMON, "estimate_c", "probe_c", "error_k"),
    MALFORMED: ("device", "topic", "reason"),
}
KINDS = tuple(_FIRST_COLUMNS)
_TAUGHT = (*REACHED, "probe_delay_s")  # They follow the first columns, where any row has them.
_OVERFLOW = "other_keys"
_WRITERS = {".csv": write_csv, ".xlsx": write_xlsx}


def export(store: Store, wanted: Filter, path: Path) -> int:
    """Write the file, whole or not at all, and return the number of rows."""
    write = _WRITERS.get(path.suffix.lower())
    if write is None:
        raise InputError(f"cannot tell which format {path} is to be; end it with .csv or .xlsx")
    first = ("local_time", "time", *_FIRST_COLUMNS[wanted.kind])
    columns = dict.fromkeys(first)
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"cannot write {path}: it is not a regular file")
        # The headings are known only after the last row, so the rows wait on disk.
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".corecast-") as scratch:
            with Path(scratch, "rows").open("w+") as spool:
                count = 0
                for row in _rows(store, wanted):
                    spool.write(json.dumps(_fit(row, columns)) + "\n")
                    count += 1
                spool.seek(0)
                columns = dict.fromkeys([*first, *filter(columns.__contains__, _TAUGHT)]) | columns
                cells = progress(_cells(spool, columns), "Writing", count)
                write(Path(scratch, "draft"), list(columns), cells)
            Path(scratch, "draft").replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    return count


def _rows(store: Store, wanted: Filter) -> Iterator[dict[str, Any]]:
    rows: list[dict[str, Any]]
    if wanted.kind == VERIFICATION:
        rows = [
            each._asdict() | {"error_k": round(error_k(each), 3)} for each in store.verifications()
        ]
    elif wanted.kind == MALFORMED:
        rows = [
            {"time": each.received, "topic": each.topic, "reason": each.reason}
            | {"device": "".join(each.topic.split("/")[2:3])}
            | {"size_bytes": each.size_bytes, "start": repr(each.start)[2:-1]}
            for each in store.malformed()
        ]
    else:
        return map(_record_row, progress(store.each(wanted), "Reading", store.count(wanted)))
    return (row | {"time": utc_text(row["time"])} for row in rows if _matches(row, wanted))


def _record_row(record: Record) -> dict[str, Any]:
    fields = record.fields
    return fields | {
        "id": record.id,
        "time": utc_text(record.time),
        "time_source": record.time_source,
        "device_time": fields.get("time"),
        "received": utc_text(record.received),
    }


def _matches(row: dict[str, Any], wanted: Filter) -> bool:
    names = ("device", "product", "lot", "verdict")
    return (
        all(getattr(wanted, name) in (None, row.get(name)) for name in names)
        and (wanted.start is None or wanted.start <= row["time"])
        and (wanted.end is None or row["time"] < wanted.end)
    )


def _fit(row: dict[str, Any], columns: dict[str, None]) -> dict[str, Any]:
    """Give each new key a column while there is room. The rest share one, as JSON."""
    rest = {}
    for key in [key for key in row if key not in columns]:
        if len(columns) < MAX_COLUMNS:
            columns[key] = None
        else:
            rest[key] = row.pop(key)
    if rest:
        columns[_OVERFLOW] = None
        row[_OVERFLOW] = json.dumps(rest)
    return row


def _cells(lines: Iterable[str], columns: Iterable[str]) -> Iterator[list[Cell]]:
    for line in lines:
        row = json.loads(line)
        local = datetime.fromisoformat(row["time"]).astimezone()
        row["local_time"] = local.replace(tzinfo=None, microsecond=0)
        yield [row.get(name) for name in columns]
