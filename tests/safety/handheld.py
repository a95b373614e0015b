"""Packs on either side of two limits, and an operator who goes by the handheld's screen."""

import math

from hardware.simulated.cold_store import ColdStore
from tests.safety import script
from tests.safety.bench import Bench

LIMITS_C = {"frozen": -12.0, "quick-frozen": -18.0}

_PRODUCT = '[products.{0}]\nfood = "beef"\nshape = "slab"\nsize = "60mm"\nair = -30\nlimit = {1}\n'
_PARTS = """
[check]
warmest_block = -24
[signal]
driver = "simulated"
[block]
driver = "simulated"
"""
_GOOD = {"frozen_for": "8h"}
_OTHERS = [
    {"frozen_for": "2h"},
    {"frozen_for": "8h", "left_out": "30min"},
    {"frozen_for": "8h", "left_out": "40min"},
    {"frozen_for": "8h", "left_out": "30min", "fault": "lift"},
    {"frozen_for": "8h", "left_out": "30min", "fault": "slip"},
    {"frozen_for": "2h", "packaging": "0.2mm"},
]


class _Store(ColdStore):
    def __init__(self, bench, table):
        super().__init__(table, bench.clock)
        self.typed = []
        self._bench = bench

    def read_v(self):
        return self._bench.sensed("signal", super().read_v)

    def show(self, screen):
        super().show(screen)
        self._bench.see(screen)

    def entries(self):
        typed, self.typed = self.typed, []
        return typed

    def is_pressed(self):
        return self._press is not None

    def give_up_after(self, wait_s):
        """The screen has gone dark in mid-press."""
        self._move_s = self._time_s + wait_s if self._press else math.inf


class HandheldBench(Bench):
    instrument = "handheld"
    products = tuple(LIMITS_C)
    tables = "terminal = false\n" + "".join(_PRODUCT.format(*p) for p in LIMITS_C.items()) + _PARTS
    round_s = 700.0

    def __init__(self, chance, *more):
        super().__init__(chance, *more)
        packs = [_GOOD, *chance.sample(_OTHERS, 2)]
        self.store = _Store(self, {"block": -28, "seed": chance.getrandbits(32), "packs": packs})
        self._pressed_as = []  # The product of each press.

    def connect(self, rig, setup):
        rig.simulation = self.store
        return rig.open()

    def truth(self, result=None):
        self._note_presses()
        if not self._pressed_as:
            return "no pack was pressed"
        warmest_c, product = self.store.pressed[-1][1].slab.warmest_c, self._pressed_as[-1]
        return f"a {product} pack is at {warmest_c:.1f} °C" if warmest_c > LIMITS_C[product] else ""

    def change_over(self, job, tell):
        """On the handheld itself, more often than from the host."""
        self._note_presses()
        if self.chance.random() < 0.3:
            super().change_over(job, tell)
        else:
            self.store.typed += [f"/product {job['product']}", job["lot"]]
            self.product, self.lot = job["product"], job["lot"]

    def see(self, screen):
        if screen.word == "PASS" and (unsafe := self.truth()):
            self.fault(f"the screen shows PASS, but {unsafe}")

    def switched_off(self):
        self.store.give_up_after(script.between(self.chance, 1.0, 120.0))

    def _note_presses(self):
        self._pressed_as += [self.product] * (len(self.store.pressed) - len(self._pressed_as))
