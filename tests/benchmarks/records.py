"""A query for one device's day at a million records, on SQLite."""

import json
import statistics
import tempfile
import time
from datetime import timedelta
from pathlib import Path

from host.records.rows import Filter
from host.records.store import Store
from tests.helpers.payloads import NOON, result

ABOUT = {"query_device_day_ms": "One device's day of 1,440 results, among a million records"}
AT_MOST = {"query_device_day_ms": 100}

_RECORDS = 1_000_000
_QUERIED_DEVICES = 20  # Each makes a result a minute, for 35 days.
_A_DAY = 1440
# In SQL, since the recorder would take minutes.
_FILL = f"""
    WITH RECURSIVE counter(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM counter LIMIT {_RECORDS})
    INSERT INTO messages (device, kind, id, time, time_source, received, payload)
    SELECT 'line-' || (n % {_QUERIED_DEVICES}), 'result', n, time, 'device', time, $payload FROM (
        SELECT n, datetime($start, (n / {_QUERIED_DEVICES}) || ' minutes') || '.000000' AS time
        FROM counter
    )
"""


def measure():
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder, "million.sqlite")) as store:
        return {"query_device_day_ms": _query_ms(store)}


def _query_ms(store):
    with store.database.writing() as connection:
        connection.exec_driver_sql(
            _FILL, {"start": NOON.isoformat(), "payload": json.dumps(result(1))}
        )
    assert store.count(Filter()) == _RECORDS
    spent_s = []
    for day in range(0, 30, 3):
        start = NOON + timedelta(days=day)
        wanted = Filter(start=start, end=start + timedelta(days=1), device=f"line-{day % 20}")
        start_s = time.perf_counter()
        found = list(store.each(wanted))
        spent_s.append(time.perf_counter() - start_s)
        assert len(found) == _A_DAY
    return 1000 * statistics.median(spent_s)
