"""A device in a thread, and a host set up to reach it."""

import json
import shutil
import threading
from contextlib import ExitStack, contextmanager

from host.fleet.connection import connect
from host.fleet.devices import find_device
from host.fleet.keys import Keys
from host.fleet.recorder import Recorder
from tests.helpers.brokers import PATIENCE_S, wait_until
from tests.soak.device import set_with, tally_runner, write_config

DEVICE = "line-2"


class Plant:
    """One enrolled device, which is off until `start`."""

    def __init__(self, folder, broker, broker_lines=None):
        self.folder = folder
        self.broker = broker
        self.keys = Keys(folder / "keys")
        self.database = folder / "records.sqlite"
        shutil.copy(self.keys.enroll(DEVICE), folder)
        self.config = write_config(folder, DEVICE, broker_lines or f'url = "{broker}"')
        self._running = ExitStack()

    def switch_on(self):
        self.tally = self._running.enter_context(_in_thread(self.config))

    def start(self):
        self.switch_on()
        wait_until(lambda: self.device().online)

    def stop(self):
        self._running.close()

    def go_offline(self):
        self.stop()
        wait_until(lambda: not self.device().online)

    def device(self):
        with connect(self.broker) as connection:
            return find_device(connection, self.keys, DEVICE)

    def write_set(self, h, **changes):
        path = self.folder / f"h{h}.json"
        path.write_text(json.dumps(set_with(h, **changes).as_dict()))
        return path


@contextmanager
def recording(store, broker, said=None, share=None):
    say = [].append if said is None else said.append
    with Recorder(store, broker, say, share).in_background() as recorder:
        assert recorder.listening.wait(PATIENCE_S)
        yield recorder


@contextmanager
def _in_thread(config):
    stop = threading.Event()
    with tally_runner(config, 0, lambda _line: None) as (tally, runner):
        thread = threading.Thread(target=runner.run, args=[stop.is_set])
        thread.start()
        try:
            yield tally
        finally:
            stop.set()
            thread.join()
