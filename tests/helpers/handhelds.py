"""A handheld on the simulated bench, with a panel that a test can read and type on."""

import re
from contextlib import closing, contextmanager

from edge.config import read_config, set_up
from edge.freezer.config import TEMPLATE, Rig
from hardware.simulated.clock import SimulatedClock


class Bench:
    """It is also the panel, and hands over new jobs as the runner does."""

    def __init__(self, setup):
        self.screens, self.typed = [], []
        self.clock, self.products = setup.clock, setup.products
        self.job = self.products.job
        rig = Rig(setup)
        self.store = rig.simulation
        self.handheld = rig.open([self])

    def show(self, screen):
        self.screens.append(screen)

    def entries(self):
        typed, self.typed = self.typed, []
        return typed

    def close(self):
        self.handheld.close()

    def step(self):
        if self.products.job is not self.job and not self.handheld.busy():
            self.job = self.products.job
            assert self.handheld.use(self.job) == []
        return self.handheld.step()

    def run(self, seconds):
        return [message for _ in range(round(seconds * 10)) for message in self.step()]

    def next_message(self):
        for _ in range(4000):
            for message in self.step():
                return message
        raise AssertionError(f"nothing came; the screen is {self.screens[-1]}")


def write_config(folder, packs="{}", more=""):
    path = folder / "handheld.toml"
    text = TEMPLATE.read_text(encoding="utf-8")
    text = re.sub(r"(?s)\npacks = .*", f"\npacks = [{packs}]\n{more}", text)
    path.write_text(text, encoding="utf-8")
    return path


@contextmanager
def bench(folder, packs="{}", more=""):
    config = read_config(write_config(folder, packs, more))
    with set_up(config, SimulatedClock()) as setup, closing(Bench(setup)) as opened:
        yield opened
