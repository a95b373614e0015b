"""Lots that are left out of the chiller, under two of the Food Code's rules."""

import math
from types import SimpleNamespace

from edge.storage.lots import Calendar
from hardware.simulated.chiller import Chiller
from hardware.simulated.clock import SimulatedClock
from shared_models.verdict import PASS
from tests.safety import script
from tests.safety.bench import Bench

_HOUR_S = 3600.0
_SAMPLE_S = 60.0
_COLD_C = 5.0
# How long after it first left the cold a food is unsafe: Food Code 3-501.19 and 3-501.16.
_ALLOWED_S = {"four-hour": 4 * _HOUR_S, "cold-holding": 0.0}
_PRODUCT = """
[products.{0}]
food = "sausage"
shape = "cylinder"
size = "50mm"
height = "40mm"
sensors = "top+bottom"
rule = ["{0}"]
"""
_PARTS = """
[sensors.top]
driver = "simulated"
[sensors.bottom]
driver = "simulated"
[watch]
sample_every = {}
report_every = "{}"
"""
_DURATIONS_S = {
    script.DROPOUT: (60.0, _HOUR_S),
    script.RESTART: (5.0, _HOUR_S),
    script.POWER_CUT: (5.0, _HOUR_S),
    script.STALL: (60.0, _HOUR_S),
    script.FULL_DISK: (_HOUR_S, 4 * _HOUR_S),
    script.CLOCK_STEP: (1.0, 1.0),
    script.CHANGEOVER: (1.0, 1.0),
}


class MonitorBench(Bench):
    instrument = "monitor"
    products = tuple(_ALLOWED_S)
    round_s = 6 * _HOUR_S
    durations_s = _DURATIONS_S

    def __init__(self, chance, *more, report_every="20min"):
        super().__init__(chance, *more)
        self.product = chance.choice(self.products)
        products = "".join(map(_PRODUCT.format, _ALLOWED_S))
        parts = _PARTS.format(_SAMPLE_S, report_every)
        self.tables = f'product = "{self.product}"\n{products}{parts}'
        self._last_unsafe = ""
        self._load()

    def connect(self, rig, setup):
        rig.simulation = self
        computer = setup.clock.computer
        return rig.open(Calendar(since_boot_s=computer.since_boot_s, boot=computer.boot_id))

    def thermometer(self, place):
        def read_c():
            self._follow()
            return self.sensed(place, self._chiller.thermometer(place).read_c)

        return SimpleNamespace(read_c=read_c, close=lambda: None)

    def truth(self, result=None):
        """As of the last sample. The last word on a lot comes just after the next is loaded."""
        return self._last_unsafe

    def change_over(self, job, tell):
        """Half the time it is the same food, now held to the other rule."""
        before = self.lot
        is_same = before and self.chance.random() < 0.5
        super().change_over(job | {"lot": before} if is_same else job, tell)
        if before and self.lot != before:  # The first name goes to the food that is there.
            self._load()

    def watch(self, instrument):
        if instrument.status()["verdict"] == PASS and (unsafe := self.truth()):
            self.fault(f"the status shows a pass, but {unsafe}")
        self.clock.sleep(_SAMPLE_S - 0.5)  # Spares the runner its idle steps.

    def _load(self):
        """Most lots are taken out during one of the mishaps to come."""
        chance, now_s = self.chance, self.clock.monotonic_s()
        coming = [each for each in self.script if each.start_s > now_s][:7]
        air = [[0, 2.0]]
        if coming and chance.random() < 0.8:
            start_s, end_s, _ = chance.choice(coming)
            out_s = start_s - now_s + 0.1 * (end_s - start_s)
            back_s = out_s + script.between(chance, 600.0, 2 * _HOUR_S)
            air += [[out_s, chance.uniform(12.0, 35.0)], [back_s, 0.5]]
        world = {"initial": 2.0, "air": air, "seed": chance.getrandbits(32)}
        self._own_clock = SimulatedClock(now_s)
        self._chiller = Chiller(world, self._own_clock)
        self._warm_since_s = math.inf

    def _follow(self):
        """Look at the food every minute, also of the time in which nothing measured it."""
        own, now_s = self._own_clock, self.clock.monotonic_s()
        while (behind_s := now_s - own.monotonic_s()) > 1e-6:
            own.sleep(min(behind_s, _SAMPLE_S))
            if max(self._chiller.food().field_c) > _COLD_C:
                self._warm_since_s = min(self._warm_since_s, own.monotonic_s())
        warm_s = own.monotonic_s() - self._warm_since_s
        is_unsafe = warm_s >= _ALLOWED_S[self.product]
        text = f"this {self.product} lot left the cold {warm_s:.0f} s ago"
        self._last_unsafe = text if is_unsafe else ""
