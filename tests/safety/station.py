"""A line of raw, underdone and cooked items, with a gate for each lane."""

import math
from collections import Counter

from hardware.interfaces import Frame
from hardware.simulated.camera import Dropout, Optics, Shutter, SimulatedCamera
from hardware.simulated.conveyor import Conveyor, Motion, SimulatedEncoder, SimulatedGate, TrueItem
from hardware.simulated.cooling import Product
from shared_models.verdict import PASS
from tests.safety import script
from tests.safety.bench import Bench

LIMITS_C = {"whole": 63.0, "minced": 74.0}
CORES_C = (40.0, 61.0, 72.0, 72.0, 86.0, 86.0)
FASTEST_M_PER_S = 0.25
ROWS, COLUMNS, OVEN_M = 16, 24, 0.04

_IN_VIEW_S = 13.0  # Enough for a verdict. On a quicker belt nothing passes, and all must go.
_PRODUCT = """
[products.{name}]
shape = "{shape}"
size = {size_m}
limit = {limit_c}
conductivity = 0.42
density = 1050
specific_heat = 3400
initial = 10
oven = 90
ambient = 20
h = 10
emissivity = 0.95
"""
_PARTS = """
[view]
pixel = {pixel_m}
belt_speed = {speed}
oven_distance = {oven_m}
camera_emissivity = 1
[camera]
driver = "simulated"
"""
_GATE = '[[gate]]\ndriver = "simulated"\ndistance = {}\nlongest_item = {}\n{}\n'


class _Camera:
    """The world's camera, with its frames' times on one run's clock."""

    rows, columns = ROWS, COLUMNS

    def __init__(self, camera, start_s):
        self._camera, self._start_s = camera, start_s

    def read(self):
        time_s, pixels_c = self._camera.read()
        return Frame(time_s - self._start_s, pixels_c)

    def close(self):
        pass


class _Conveyor(Conveyor):
    def __init__(self, *given):
        super().__init__(*given)
        self.pushed = set()

    def remove(self, item):
        super().remove(item)
        self.pushed.add(item)


class StationBench(Bench):
    instrument = "station"
    products = tuple(LIMITS_C)

    def __init__(self, chance, *more, quick=None, size_m=None, shape=None, encoder=None):
        """A `quick` belt runs at up to 250 mm/s. What is not given is left to chance."""
        quick = chance.random() < 0.5 if quick is None else quick
        size_m = size_m or chance.choice((0.025, 0.03, 0.04))
        shape = shape or chance.choice(("sphere", "cylinder"))
        length_m = size_m * (1 if shape == "sphere" else 2)
        pixel_m = size_m / 4.5
        self._exit_m = OVEN_M + COLUMNS * pixel_m
        speed = COLUMNS * pixel_m / _IN_VIEW_S * chance.uniform(0.7, 0.9)
        if quick:
            speed = min(script.between(chance, 0.03, 2 * FASTEST_M_PER_S), FASTEST_M_PER_S)
        self._gate_m = self._exit_m + length_m + speed + chance.uniform(0.01, 0.1)
        self.round_s = 30.0 if quick else 120.0
        self.durations_s = {
            script.SHUTTER: (0.3, 2.5),
            script.DROPOUT: (0.3, 6.0),
            script.BELT_STOP: (0.5, 8.0),
            script.RESTART: (0.5, 5.0),
            script.POWER_CUT: (0.5, 5.0),
            script.STALL: (0.3, 3.0),
            script.FULL_DISK: (5.0, 40.0),
            script.CLOCK_STEP: (1.0, 1.0),
            script.CHANGEOVER: (1.0, 1.0),
        }
        super().__init__(chance, *more)
        self.motion = Motion(speed, script.spans(self.script, script.BELT_STOP))
        self.items = list(self._load(size_m, length_m, ROWS * pixel_m))
        self.food = Product(shape, size_m, 0.42, 1050.0, 3400.0, 20.0, 10.0, 0.95)
        self._conveyor = _Conveyor(self.food, self.motion, self.items, self._gate_m + 5.0)
        optics = Optics(pixel_m, OVEN_M, ROWS, COLUMNS, 8.0 if quick else 4.0, belt_c=20.0)
        flaws = [Shutter(*span, chance.uniform(-0.3, 0.3)) for span in self._shutters_s]
        flaws += [Dropout(*span) for span in self._dropouts_s]
        self._camera = SimulatedCamera(self._conveyor, self.clock, optics, flaws)
        has_encoder = chance.random() < 0.5 if encoder is None else encoder
        self.tables = self._describe(pixel_m, length_m, has_encoder)
        self._limits_c = dict.fromkeys(self.items, LIMITS_C[self.product])
        self._results = {}
        self._runs_s = []  # From when until when the station ran.

    def __str__(self):
        encoder = "an" if "[encoder]" in self.tables else "no"
        size_mm, speed = self.food.size_m * 1e3, self.motion.speed_m_per_s * 1e3
        return f"{size_mm:g} mm {self.food.shape}s at {speed:.0f} mm/s, with {encoder} encoder"

    def connect(self, rig, setup):
        self._start_s = self.clock.monotonic_s() - setup.clock.monotonic_s()
        self._runs_s.append((self.clock.monotonic_s(), math.inf))
        rig.simulation, rig.bench = self, _Camera(self._camera, self._start_s)
        return rig.open()

    def encoder(self):
        return SimulatedEncoder(self.motion, self.clock)

    def gate(self, distance_m, span_m):
        return SimulatedGate(self._conveyor, self.clock, distance_m, span_m)

    def truth(self, result):
        travel_m = self.motion.travel_m(self._start_s + result["left_oven_s"])

        def distance_m(item):
            along_m = self.motion.travel_m(item.left_oven_s) - travel_m
            return math.hypot(along_m, item.across_m - result["across_m"])

        item = min(self.items, key=distance_m)
        if distance_m(item) > item.length_m:
            return "no item was there"
        self._results[item] = result
        return self._unsafe(item)

    def change_over(self, job, tell):
        """The new product begins with the first item that has yet to enter the picture."""
        super().change_over(job, tell)
        for item in self.items:
            if self._head_m(item) < OVEN_M:
                self._limits_c[item] = LIMITS_C[self.product]

    def switched_off(self):
        self._runs_s[-1] = (self._runs_s[-1][0], self.clock.monotonic_s())

    def review(self, alerts):
        """Gates without power push nothing, so then it is enough that the station owns up."""
        names = Counter(alert["alert"] for alert in alerts)
        counted = sum(alert["count"] for alert in alerts if alert["alert"] == "missed_reject")
        owed = 0
        for item in self.items:
            is_pushed, result = item in self._conveyor.pushed, self._results.get(item, {})
            if is_pushed or self._head_m(item) - item.length_m < self._gate_m:
                is_waste = result.get("verdict") == PASS
                self.tally["passed but pushed off" if is_waste else "pushed off"] += is_pushed
            elif not self._unsafe(item):
                self.tally["good and let through"] += result.get("verdict") == PASS
            elif self._met_running_gate(item):
                self.fault(
                    f"{self._unsafe(item)}, and it went through at {self._due_s(item):.1f} s"
                )
            else:
                owed += bool(result.get("reject"))
        if owed > counted and not (names["interrupted"] or names["messages_lost"]):
            self.fault(f"{owed} items went through as rejected, but {counted} were counted")

    def _unsafe(self, item):
        limit_c = self._limits_c[item]
        is_unsafe = item.core_c < limit_c
        return f"an item's core is {item.core_c:g} °C, not {limit_c:g}" if is_unsafe else ""

    def _head_m(self, item):
        return self._conveyor.middle_m(item, self.clock.monotonic_s()) + item.length_m / 2

    def _due_s(self, item):
        """When its middle is at the gate."""
        return self.motion.time_s(self.motion.travel_m(item.left_oven_s) + self._gate_m)

    def _met_running_gate(self, item):
        return script.is_within(self._runs_s, self._due_s(item))

    def _load(self, size_m, length_m, width_m):
        """Two lanes, which now and then run empty for longer than the picture."""
        chance, speed = self.chance, self.motion.speed_m_per_s
        for lane_m in (width_m / 4, 3 * width_m / 4):
            travel_m = chance.uniform(0, length_m) - OVEN_M + length_m / 2
            while travel_m < speed * self.length_s:
                left_s = self.motion.time_s(travel_m)
                yield TrueItem(lane_m, left_s, length_m, size_m, chance.choice(CORES_C))
                gap_m = script.between(chance, size_m, 1.5 * self._exit_m)
                travel_m += length_m + max(gap_m, speed * chance.uniform(0.2, 1.0))

    def _describe(self, pixel_m, length_m, has_encoder):
        body = {"shape": self.food.shape, "size_m": self.food.size_m}
        tables = [_PRODUCT.format(name=n, limit_c=at_c, **body) for n, at_c in LIMITS_C.items()]
        speed = self.motion.speed_m_per_s
        tables.append(_PARTS.format(pixel_m=pixel_m, speed=speed, oven_m=OVEN_M))
        tables += ['[encoder]\ndriver = "simulated"\n'] * has_encoder
        for side in ("across_to", "across_from"):
            tables.append(_GATE.format(self._gate_m, length_m, f"{side} = {ROWS * pixel_m / 2}"))
        return "".join(tables)
