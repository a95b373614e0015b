"""Real devices, broker and recorder as processes, killed at seeded moments, with pushes between."""

import json
import os
import random
import shutil
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from host.fleet.connection import connect
from host.fleet.devices import list_devices
from host.fleet.keys import Keys
from host.fleet.sets import SetSender
from host.records.store import Store
from shared_models.errors import InputError
from shared_models.instruments import METHODS
from tests.helpers.brokers import Mosquitto, password_of
from tests.soak import audit
from tests.soak.instrument import PRODUCTS, QUIET, set_near_the_truth

ROOT = Path(__file__).parent.parent.parent
HOST = "corecast.host"
DEVICES = tuple(METHODS)  # Each is named after its instrument.

_PUSH_EVERY = 2  # Kills.
_SETTLING_S = 120


class Program:
    """Its output goes on at the end of one file over all its lives."""

    def __init__(self, words, user, log):
        self.log = log
        self._words = [str(word) for word in words]
        self._environment = os.environ | {"CORECAST_BROKER_PASSWORD": password_of(user)}
        self._process = None

    def start(self):
        with self.log.open("ab") as output:
            self._process = subprocess.Popen(
                self._words, cwd=ROOT, env=self._environment, stdout=output, stderr=output
            )

    def kill(self):
        """Whether it was still running."""
        running = self._process is not None and self._process.poll() is None
        if running:
            self._process.kill()
            self._process.wait()
        return running


class ShippedBroker(Mosquitto):
    def start(self):
        self.start_as_shipped(HOST, *DEVICES)

    def kill(self):
        running = self.process.poll() is None
        self.process.kill()
        self.process.wait()
        return running


class Soak:
    """`pace_s` is the mean time between kills. The seed fixes the victims and the pauses."""

    def __init__(self, folder, seed, pace_s):
        self.folder = folder
        self.kills, self.pushes = Counter(), Counter()
        self.faults = []
        self._chance = random.Random(seed)
        self._pace_s = pace_s
        self._keys = Keys(folder / "keys")
        self._database = folder / "records.sqlite"
        self._broker = ShippedBroker(folder)
        self._parts = {"broker": self._broker}
        self._down = {}  # By name: when it starts again.
        self._victims = []

    def run(self, results, kills):
        """What was done and found. Its `faults` should be empty."""
        try:
            self._set_up()
            with Store(self._database) as store:
                while self.kills.total() < kills:
                    self._pause(self._chance.uniform(0, 2 * self._pace_s))
                    self._kill()
                    if self.kills.total() % _PUSH_EVERY == 0:
                        self._push(store)
                    # Keep the kills spread over all the results.
                    self._await(lambda: self._reported() >= results * self.kills.total() / kills)
                self._settle(store)
                return self._report(store)
        finally:
            for part in self._parts.values():
                part.kill()

    def _set_up(self):
        self._broker.start()
        ca_file = self._broker.ca_file
        serve = [Path(sys.executable).with_name("corecast"), "serve", "--database", self._database]
        serve += ["--broker", self._broker.secure_url(HOST), "--ca-file", ca_file, "--no-page"]
        programs = {"recorder": Program(serve, HOST, self.folder / "recorder.log")}
        for name in DEVICES:
            shutil.copy(self._keys.enroll(name), self.folder)
            lines = f'url = "{self._broker.secure_url(name)}"\nca_file = {json.dumps(str(ca_file))}'
            seed = self._chance.getrandbits(32)
            words = [sys.executable, "-m", "tests.soak.instrument", self.folder, name, lines, seed]
            programs[name] = Program(words, name, self.folder / f"{name}.log")
        self._parts |= programs
        for program in programs.values():
            program.start()
        self._await(lambda: "Recording from" in programs["recorder"].log.read_text())

    def _pause(self, duration_s):
        end_s = time.monotonic() + duration_s
        while (now_s := time.monotonic()) < end_s:
            for name in [name for name, due_s in self._down.items() if due_s <= now_s]:
                del self._down[name]
                self._parts[name].start()
            time.sleep(0.02)

    def _await(self, condition):
        """Whether it came about. If not, the audit will say what is missing."""
        deadline_s = time.monotonic() + _SETTLING_S
        while not (met := condition()) and time.monotonic() < deadline_s:
            self._pause(0.1)
        return met

    def _kill(self):
        if not self._victims:  # Each takes its turn, in a new order every round.
            self._victims = self._chance.sample(sorted(self._parts), len(self._parts))
        name, outage_s = self._victims.pop(), self._chance.uniform(0, 1.5 * self._pace_s)
        self._await(lambda: name not in self._down)
        if not self._parts[name].kill():
            self.faults.append(f"{name} ended by itself")
        self.kills[name] += 1
        self._down[name] = time.monotonic() + outage_s

    def _push(self, store):
        device, coefficients = "station", set_near_the_truth(self._chance)
        product, back = self._chance.choices(PRODUCTS, (3, 1))[0], self._chance.random() < 0.2
        try:
            with connect(self._broker.login(HOST)) as connection:
                sender = SetSender(connection, self._keys, store, device, product, self._pace_s)
                pushed = sender.roll_back() if back else sender.push(coefficients)
        except InputError:  # The broker is down, or there is nothing to go back to.
            self.pushes["not sent"] += 1
            return
        self.pushes[pushed.answer.outcome] += 1
        if pushed.answer.reason:
            self.faults.append(f"{device} refused a good set: {pushed.answer.reason}")

    def _settle(self, store):
        """Stop measuring, and let the parts catch up by themselves."""
        (self.folder / QUIET).touch()
        if not self.pushes.keys() - {"not sent"}:
            self.faults.append("no set was ever sent")
        self._await(lambda: not self._down)
        self._await(lambda: not self._audit(store))

    def _reported(self):
        return sum(len(audit.reported(self._parts[name].log)) for name in DEVICES)

    def _audit(self, store):
        with connect(self._broker.login(HOST)) as connection:
            devices = list_devices(connection, self._keys)
        logs = {name: self._parts[name].log for name in DEVICES}
        return list(audit.faults(store, devices, logs))

    def _report(self, store):
        crashed = [log.stem for log in self.folder.glob("*.log") if "Traceback" in log.read_text()]
        return {
            "reported": self._reported(),
            "stored": audit.stored(store),
            "verdicts": audit.verdicts(store),
            "kills": dict(self.kills),
            "pushes": dict(self.pushes),
            "faults": [*self.faults, *self._audit(store), *(f"{n} crashed" for n in crashed)],
        }
