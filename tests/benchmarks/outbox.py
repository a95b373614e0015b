"""The outbox with a station's own results: how long it lasts, and whether its memory grows."""

import tempfile
import tracemalloc
from contextlib import closing
from pathlib import Path

from edge.config import read_config, set_up
from edge.cooling.config import TEMPLATE, Rig
from edge.dates import date_fields
from edge.delivery.outbox import Outbox
from hardware.simulated.clock import SimulatedClock
from shared_models.messages import RESULT, Message
from tests.benchmarks.tools.timing import cpu_s

ABOUT = {
    "outbox_results_per_s": "Results written to the outbox and read back, a processor second",
    "outbox_days_at_4_per_s": "How long the default outbox lasts at four items a second",
    "outbox_growth_kb": "What its memory grows by over 10,000 results",
}
AT_LEAST = {"outbox_days_at_4_per_s": 7}
AT_MOST = {"outbox_growth_kb": 20}

_BATCHES, _BATCH = 100, 100


def measure():
    with tempfile.TemporaryDirectory() as folder:
        config = read_config(TEMPLATE)._replace(state=Path(folder))
        with set_up(config, SimulatedClock()) as setup, closing(Rig(setup).open()) as station:
            limit_bytes = config.settings["outbox_mb"] * 10**6
            outbox, batch = Outbox(setup.state, limit_bytes), _results(station, setup)
            spent_s = cpu_s(lambda: _pass_through(outbox, batch))
            tracemalloc.start()
            _pass_through(outbox, batch)
            growth_bytes = tracemalloc.get_traced_memory()[0]
            tracemalloc.stop()
    return {
        "outbox_results_per_s": _BATCHES * _BATCH / spent_s,
        "outbox_days_at_4_per_s": limit_bytes * outbox.files.last / outbox.files.bytes / 4 / 86400,
        "outbox_growth_kb": growth_bytes / 1000,
    }


def _results(station, setup):
    stamp = {"device": "station-1", "instrument": "station", "sensor": "simulated"}
    stamp |= {"uptime_s": 604800.125, **date_fields(), **setup.products.job.labels()}
    found = []
    while len(found) < 10:
        found += station.step()
    return [Message(RESULT, {**each.fields, **stamp}, "") for each in found[:10]] * (_BATCH // 10)


def _pass_through(outbox, batch):
    reader = outbox.files.read(outbox.files.last + 1)
    for _ in range(_BATCHES):
        for record in outbox.add(batch):
            assert next(reader) == record
