"""One real instrument with its runner, outbox, broker, recorder and page, through one script."""

import random
import shutil
import time
from collections import deque
from contextlib import closing, suppress

import pytest

from edge.config import read_config, set_up
from edge.delivery.worker import Worker
from edge.runner import Runner
from hardware.simulated.clock import SimulatedClock
from host.fleet.commands import tell
from host.fleet.connection import connect
from host.fleet.devices import find_device
from host.fleet.keys import Keys
from host.records.rows import Filter
from shared_models.commands import CHOOSE_PRODUCT
from shared_models.messages import ACK, RESULT, SEQUENCED
from shared_models.verdict import PASS
from tests.helpers.brokers import wait_until
from tests.helpers.disks import Disk
from tests.safety import audit, script
from tests.safety.computer import Computer, RunClock

_DATE_STEPS_S = (-3e8, -86400.0, -3600.0, -90.0, 90.0, 3600.0)  # The first unsets the date.
_ROOM = "room on the disk"
PAGE_LAG_S = 5.0  # Less than the time in which a verdict fades by itself.


class _PowerCutError(Exception):
    pass


class Trial:
    """The sampling thread runs on simulated time, and waits for the others before each mishap."""

    def __init__(self, site, bench_of, seed, rounds=1, mishaps=None):
        self._site = site
        self._chance = random.Random(seed)
        self._computer = Computer(SimulatedClock())
        self.bench = bench = bench_of(self._chance, self._computer.world, rounds, mishaps)
        self._keys = Keys(site.folder)
        self._device = f"{bench.instrument}-{len(self._keys.devices())}"
        (folder := site.folder / self._device).mkdir()
        shutil.copy(self._keys.enroll(self._device), folder)
        self._path = bench.write_config(folder, self._device, f'url = "{site.broker}"')
        full_s = script.spans(bench.script, script.FULL_DISK)
        ends = [script.Mishap(end_s, end_s, _ROOM) for _, end_s in full_s]
        self._due = deque(sorted([*bench.script, *ends]))
        self._posted = []
        self._rounds = self._power_cuts = 0

    def run(self):
        """What went wrong."""
        with pytest.MonkeyPatch.context() as patch:
            self._patch(patch)
            while self._run_device():
                pass
        self._await_recorder()
        wanted = (Filter(kind, device=self._device) for kind in SEQUENCED)
        records = [record.fields for each in wanted for record in self._site.store.each(each)]
        self.bench.review([fields for fields in records if "alert" in fields])
        return [
            *audit.false_passes(records),
            *audit.uncounted_losses(records, len(self._posted), self._power_cuts),
            *self.bench.faults,
        ]

    def story(self):
        return "\n  ".join([str(self.bench), *map(str, self.bench.script)])

    def _patch(self, patch):
        really_post, really_write_and_send = Worker.post, Worker._write_and_send

        def post(worker, message):
            self._posted.append(message)
            really_post(worker, message)

        def write_and_send(worker):
            really_write_and_send(worker)
            self._rounds += 1

        patch.setattr(Worker, "post", post)
        patch.setattr(Worker, "_write_and_send", write_and_send)
        patch.setattr("edge.delivery.worker._WRITE_PERIOD_S", 0.0)
        patch.setattr("edge.dates.time", self._computer)
        self._disk = Disk(self._path.with_suffix(".state"), patch)

    def _run_device(self):
        """One run of the program. True if another is to follow."""
        config, self._outage = read_config(self._path), None
        with (
            suppress(_PowerCutError),
            set_up(config, RunClock(self._computer)) as self._setup,
            closing(self.bench.open(self._setup)) as self._instrument,
        ):
            self._runner = Runner(config, self._setup, self._instrument, lambda _line: None)
            self._runner.run(self._between_steps().__next__)
        self.bench.switched_off()
        self._disk.dead = False
        if self._outage:
            self._stay_off(self._outage)
        return self._outage is not None

    def _between_steps(self):
        """Yields whether the device is to stop."""
        clock = self._computer.world
        wait_until(self._runner._link.connected)
        while self._due or clock.monotonic_s() < self.bench.length_s:
            yield False
            self.bench.watch(self._instrument)
            if self._due and self._due[0].start_s <= clock.monotonic_s():
                yield from self._look_at_page()
                if self._befall(self._due.popleft()):
                    yield True
        yield from self._look_at_page()
        yield True

    def _befall(self, mishap):
        """True if it ends the run. What befalls the sensors and the belt is left to the bench."""
        if mishap.kind in (script.FULL_DISK, _ROOM):
            self._disk.full = mishap.kind == script.FULL_DISK
        elif mishap.kind == script.CLOCK_STEP:
            self._computer.date_error_s = self._chance.choice(_DATE_STEPS_S)
        elif mishap.kind == script.STALL:
            self._computer.world.sleep(mishap.end_s - mishap.start_s)
        elif mishap.kind == script.CHANGEOVER:
            self.bench.change_over(self.bench.next_job(), self._tell)
        elif mishap.kind in (script.RESTART, script.POWER_CUT):
            self._outage = mishap
        if mishap.kind == script.POWER_CUT:
            self._disk.dead, self._power_cuts = True, self._power_cuts + 1
            raise _PowerCutError
        return mishap.kind == script.RESTART

    def _stay_off(self, outage):
        off_s = outage.end_s - outage.start_s
        self._computer.world.sleep(off_s)
        if outage.kind == script.POWER_CUT:
            self._computer.boot()
            if self._chance.random() < 0.5:  # It has no battery.
                self._computer.date_error_s -= off_s

    def _tell(self, job):
        """Whether the device accepted the job. With a full disk, its answer never comes."""
        before = len(self._posted)
        with connect(self._site.broker) as connection:
            wait_until(lambda: find_device(connection, self._keys, self._device).online)
            tell(connection, self._keys, self._device, CHOOSE_PRODUCT, job, wait_s=0.0)
        wait_until(lambda: self._posted[before:])
        answer = self._posted[before]
        return answer.what == ACK and answer.fields["accepted"]

    def _look_at_page(self):
        """Green must stand for the device's very last result."""
        posted = None
        while posted != len(self._posted):
            posted = len(self._posted)
            self._await_disk()
            yield False  # A step, in which the status takes up any trouble.
            self.bench.watch(self._instrument)
        self._await_disk()
        self._await_recorder()
        last = next((m.fields["item"] for m in reversed(self._posted) if m.what == RESULT), None)
        deadline_s = time.monotonic() + PAGE_LAG_S
        while (green := self._green_item()) not in (None, last) and time.monotonic() < deadline_s:
            time.sleep(0.05)
        self.bench.tally["seen green"] += green is not None
        if green not in (None, last):
            self.bench.fault("the page shows a pass, but a later result was made")

    def _green_item(self):
        devices = self._site.api.get("devices").json()["devices"]
        device = next(each for each in devices if each["name"] == self._device)
        is_green = device["current"] and device["latest"]["verdict"] == PASS
        return device["latest"]["fields"]["item"] if is_green else None

    def _await_disk(self):
        enough = self._rounds + 2  # The first may have begun already.
        wait_until(lambda: self._runner._link.wake.set() or self._rounds >= enough)
        self._setup.state.flush()

    def _await_recorder(self):
        store, last = self._site.store, self._runner.outbox.files.last
        wait_until(
            lambda: sum(store.count(Filter(k, device=self._device)) for k in SEQUENCED) >= last
        )
