"""One recorder behind Mosquitto, on SQLite, with a station's own payloads under many names."""

import gc
import json
import os
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean

from host.fleet.recorder import Recorder
from host.records.rows import Filter
from host.records.store import Store
from shared_models.messages import RESULT, STATUS, encode, topic
from tests.benchmarks.tools.stations import real_payloads, running_broker
from tests.benchmarks.tools.timing import PROPORTIONAL
from tests.helpers.brokers import PATIENCE_S, wait_until

ABOUT = {
    "recorder_per_s": "Results stored a second from 500 devices, by the wall clock",
    "recorder_per_cpu_s": "The same for each second of the recorder's processor time",
    "recorder_10x_devices_cost": "A result's cost from 5,000 devices, against 500",
    "recorder_statuses_per_s": "Statuses stored and answered with a receipt, a processor second",
    "broker_per_s": "Results that Mosquitto takes in and hands on, a processor second",
    "result_bytes": "A station's result",
    "status_bytes": "Its status",
    "record_bytes": "A result in SQLite, with its indexes",
}
AT_LEAST = {"recorder_per_s": 2000, "recorder_statuses_per_s": 3000}
AT_MOST = {"recorder_10x_devices_cost": PROPORTIONAL}

_DEVICES, _EACH = 500, 18  # Ten times as many still fit the broker's queue.


def measure():
    result, status = real_payloads()
    # The usual fleet's run is short, so it is repeated on both sides of the large one's.
    usual_s = [_usual_s(result, status) for _ in range(2)]
    with _fleet(10 * _DEVICES) as large:
        _, large_cpu_s = large.results_s(result)
        broker_s = _cpu_s(large.server.process) / large.total
        record_bytes = sum(path.stat().st_size for path in large.server.folder.glob("*.sqlite"))
    usual_s += [_usual_s(result, status) for _ in range(2)]
    wall_s, cpu_s, status_s = map(fmean, zip(*usual_s, strict=True))
    return {
        "recorder_per_s": 1 / wall_s,
        "recorder_per_cpu_s": 1 / cpu_s,
        "recorder_10x_devices_cost": large_cpu_s / cpu_s,
        "recorder_statuses_per_s": 1 / status_s,
        "broker_per_s": 1 / broker_s,
        "result_bytes": len(encode(result)),
        "status_bytes": len(encode(status)),
        "record_bytes": record_bytes / large.total,
    }


def _usual_s(result, status):
    with _fleet(_DEVICES) as usual:
        return *usual.results_s(result), usual.status_s(status)


def _cpu_s(process):
    """User and system time, from Linux's /proc."""
    ticks = Path(f"/proc/{process.pid}/stat").read_text().split()[13:15]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def _cpu_without_s(threads):
    clocks = [time.pthread_getcpuclockid(thread.ident) for thread in threads]
    return time.process_time() - sum(map(time.clock_gettime, clocks))


@contextmanager
def _fleet(devices):
    with running_broker() as server, Store(server.folder / "records.sqlite") as store:
        yield _Fleet(server, store, devices)


class _Fleet:
    """Messages wait at the broker, so that the devices do not take the recorder's core."""

    def __init__(self, server, store, devices):
        self.server, self.total = server, devices * _EACH
        self._store = store
        self._names = [f"line-{index}" for index in range(devices)]
        self._recorder = Recorder(store, server.broker, lambda _line: None)
        with self._recorder.in_background():  # From now on the broker queues for it.
            assert self._recorder.listening.wait(PATIENCE_S)

    def results_s(self, result):
        """The wall and the processor time of one result."""
        for number in range(1, _EACH + 1):
            self._publish(RESULT, result | {"sequence": number})
        start_s, start_cpu_s = time.monotonic(), time.process_time()
        with self._recorder.in_background():
            while self._recorder.stored < self.total and time.monotonic() - start_s < 300:
                time.sleep(0.02)
            spent_s = time.monotonic() - start_s, time.process_time() - start_cpu_s
        assert self._store.count(Filter()) == self.total
        return [each_s / self.total for each_s in spent_s]

    def status_s(self, status):
        """The processor time of one status that earns a receipt, in the recorder's threads."""
        self._publish(STATUS, status | {"last_sequence": _EACH, "sent_sequence": _EACH})
        receipts = self.server.listen("corecast/v1/+/receipt").inbox
        gc.collect()  # One that the setting up had made due would add half to so short a run.
        ours = threading.enumerate()  # This one waits, and the listener stands for the devices.
        start_s = _cpu_without_s(ours)
        with self._recorder.in_background():
            wait_until(lambda: receipts.qsize() == len(self._names))
        spent_s = _cpu_without_s(ours) - start_s
        assert json.loads(receipts.get())["confirmed"] == _EACH
        return spent_s / len(self._names)

    def _publish(self, what, fields):
        """One from each device."""
        client = self.server.broker.client()
        client.loop_start()
        wait_until(client.is_connected)
        for name in self._names:
            own = {"device": name, "stream": f"{name:_>16}"}
            if what == RESULT:
                own["id"] = f"{own['stream']}-{fields['sequence']}"
            sent = client.publish(topic(name, what), encode(fields | own), 1, what == STATUS)
        sent.wait_for_publish(PATIENCE_S)
        client.disconnect()
        client.loop_stop()
