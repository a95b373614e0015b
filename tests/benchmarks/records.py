"""One recorder behind Mosquitto with 500 devices, and queries at a million records, on SQLite."""

import json
import statistics
import tempfile
import time
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

from host.records.recorder import Recorder
from host.records.rows import Filter
from host.records.store import Store
from tests.brokers import PATIENCE_S, Mosquitto
from tests.payloads import NOON, result, status

AT_LEAST = {"recorder_results_per_s": 2000}
AT_MOST = {"query_device_day_ms": 100}

_DEVICES = 500
_EACH = 40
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


def measure() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        with Store(Path(folder, "recorder.sqlite")) as store:
            figures = recorder_figures(store, Path(folder))
        with Store(Path(folder, "million.sqlite")) as store:
            return figures | {"query_device_day_ms": query_ms(store)}


def recorder_figures(store, folder):
    """The results wait at the broker, so that the devices do not take the recorder's core."""
    with ExitStack() as stack:
        server = Mosquitto(folder)
        server.start("allow_anonymous true", "max_queued_messages 100000", "set_tcp_nodelay true")
        stack.callback(server.stop)
        recorder = Recorder(store, server.broker, lambda _line: None)
        with recorder.in_background():
            assert recorder.listening.wait(PATIENCE_S)
        total = _publish(server.broker)
        start_s, start_cpu_s = time.monotonic(), time.process_time()
        with recorder.in_background():
            while recorder.stored < total and time.monotonic() - start_s < 120:
                time.sleep(0.02)
            spent_s, cpu_s = time.monotonic() - start_s, time.process_time() - start_cpu_s
    assert store.count(Filter()) == total
    return {"recorder_results_per_s": total / spent_s, "recorder_results_per_cpu_s": total / cpu_s}


def _publish(broker):
    client = broker.client()
    client.loop_start()
    for number in range(1, _EACH + 1):
        for device in (f"line-{index}" for index in range(_DEVICES)):
            stream = f"{device:_>16}"
            fields = result(number, device, stream=stream, id=f"{stream}-{number}")
            sent = client.publish(f"corecast/v1/{device}/result", json.dumps(fields), 1)
            if number == _EACH:
                told = json.dumps(status(0, device, stream=stream))
                sent = client.publish(f"corecast/v1/{device}/status", told, 1, retain=True)
        while not client.is_connected():
            time.sleep(0.01)
    sent.wait_for_publish(60)
    client.disconnect()
    client.loop_stop()
    return _EACH * _DEVICES


def query_ms(store):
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
