"""A cold store where a scripted operator presses the simulated sensor on one pack after another."""

import math
import random
from collections.abc import Mapping
from copy import deepcopy
from typing import NamedTuple

from hardware.interfaces import Clock, Screen
from hardware.simulated.freezer import BARE_M2K_PER_W, FULL_SCALE_V, NO_FAULTS, Faults, Press
from hardware.simulated.peltier import PUBLISHED, Peltier
from hardware.simulated.slab import CORDIERITE, LEAN_MEAT, Slab
from shared_models import units
from shared_models.errors import InputError
from shared_models.fields import Choice, Field, Integer, Quantity, Section, Settings

MAX_PACKS = 50
_FRESH_C = 5.0
_REFERENCE_M = 0.1
_ROOM_C, _ROOM_W_PER_M2_K = 20.0, 10.0
_PACKAGING_W_PER_M_K = 0.1  # The packaging's conductivity lies between plastic's and cardboard's.
_REACTION_S = 2.0
_NOISE_K = 0.01
_WARM_K = 12.0
_COOLING_S = 60.0  # The time constant with which the operator brings the block back.

_FAULTS = {
    "none": NO_FAULTS,
    "lift": Faults(lift_s=8.0),
    "slip": Faults(slip_s=8.0),
    "clipping": Faults(full_scale_v=0.016),
    "drifting-block": Faults(block_heating_w=15.0),
    "warm-block": NO_FAULTS,
    "too-soon": NO_FAULTS,
}
_IMPATIENT = ("warm-block", "too-soon")  # With these, the operator does not wait for READY.
_IMPATIENCE_S = 25.0


class _Packs(Field):
    def read(self, value: object) -> list[object]:
        if not isinstance(value, list) or not 0 < len(value) <= MAX_PACKS:
            raise InputError(f"write a list of 1 to {MAX_PACKS} packs, each in braces")
        return [Section(self.name, self.about).read(table) for table in value]


FIELDS = (
    Quantity("size", "the packs' thickness", units.LENGTH, (0.01, 0.3), 0.06),
    Quantity("conductivity", "of the frozen meat", units.CONDUCTIVITY, (0.2, 3.0), 1.4),
    Quantity("air", "in the freezer", units.TEMPERATURE, (-60.0, -5.0), -30.0),
    Quantity("h", "in the freezer", units.SURFACE_COEFFICIENT, (1.0, 500.0), 25.0),
    Quantity("block", "the copper block's temperature", units.TEMPERATURE, (-60.0, 40.0), -15.0),
    Quantity("noise", "of the signal, in volts", units.NUMBER, (0.0, 0.01), 2e-5),
    Integer("seed", "the same seed gives the same noise", (0, 2**32), 1),
    _Packs("packs", "checked in turn, over and over", ({},)),
)
_PACK = (
    Quantity("frozen_for", "its time in the freezer", units.TIME, (1.0, 172800.0), 28800.0),
    Quantity("left_out", "its time in a warm room after that", units.TIME, (0.0, 86400.0), 0.0),
    Quantity("cordierite", "a reference block's temperature", units.TEMPERATURE, (-60.0, 40.0)),
    Quantity("packaging", "its thickness", units.LENGTH, (0.0, 0.05), 0.0),
    Choice("fault", "what goes wrong", tuple(_FAULTS), "none"),
)


class TruePack(NamedTuple):
    slab: Slab
    packaging_m: float
    fault: str


class ColdStore:
    """The handheld's voltage input and thermometer, and a panel that the operator watches.

    The operator presses soon after READY, and lifts soon after the verdict.
    """

    def __init__(self, table: Mapping[str, object], clock: Clock) -> None:
        self._world = world = Settings(table, FIELDS, "simulation.")
        frozen: dict[float, Slab] = {}
        self._packs = [
            _prepare(world, pack, f"simulation.packs[{number}].", frozen)
            for number, pack in enumerate(world["packs"], 1)
        ]
        self._clock = clock
        self._chance = random.Random(world["seed"])
        self._sensor = Peltier(world["block"])
        self._time_s = clock.monotonic_s()
        self._before_v = 0.0
        self._press: Press | None = None
        self._move_s = math.inf
        self.full_scale_v = FULL_SCALE_V
        self.pressed: list[tuple[float, TruePack]] = []  # When each press began, and on what.

    def read_v(self) -> float:
        now_s = self._clock.monotonic_s()
        while self._time_s < now_s:
            self._step()
        back = (self._time_s - now_s) / self._sensor.step_s
        signal_v = self._sensor.signal_v + back * (self._before_v - self._sensor.signal_v)
        signal_v = self._chance.gauss(signal_v, self._world["noise"])
        return max(-self.full_scale_v, min(signal_v, self.full_scale_v))

    def read_c(self) -> float:
        return self._chance.gauss(self._sensor.block_c, _NOISE_K)

    def show(self, screen: Screen) -> None:
        if screen.word == "HOLD":
            self._move_s = math.inf
        elif screen.word in (("PASS", "FAIL", "RETRY", "DONE") if self._press else ("READY",)):
            self._move_s = min(self._move_s, self._time_s + _REACTION_S)

    def entries(self) -> list[str]:
        return []

    def close(self) -> None:
        """There is nothing to release."""

    def _step(self) -> None:
        if self._time_s >= self._move_s:
            self._move()
        self._before_v = self._sensor.signal_v
        if self._press:
            self._press.step()
        else:
            self._tend_block()
            self._sensor.step()
        self._time_s += self._sensor.step_s

    def _next(self) -> TruePack:
        return self._packs[len(self.pressed) % len(self._packs)]

    def _move(self) -> None:
        self._move_s, pack = math.inf, self._next()
        if self._press:
            self._press, self.full_scale_v = None, FULL_SCALE_V
            self._sensor.lift()
            if pack.fault == "warm-block":  # It was left in a warm pocket.
                self._sensor = Peltier(self._world["block"] + _WARM_K)
            if pack.fault in _IMPATIENT:
                self._move_s = self._time_s + _IMPATIENCE_S
            return
        faults = _FAULTS[pack.fault]
        contact = BARE_M2K_PER_W + pack.packaging_m / _PACKAGING_W_PER_M_K
        self._press = Press(self._sensor, pack.slab, contact, faults)
        self.full_scale_v = faults.full_scale_v
        self._move_s = self._time_s + _IMPATIENCE_S  # Unless the handheld notices.
        self.pressed.append((self._time_s, pack))

    def _tend_block(self) -> None:
        """Between packs the block rests on a cold plate, unless it is meant to be warm."""
        excess_k = self._sensor.block_c - self._world["block"]
        cooling_w = PUBLISHED.block_j_per_k * excess_k / _COOLING_S
        self._sensor.block_heating_w = 0.0 if self._next().fault == "warm-block" else -cooling_w


def _prepare(
    world: Settings, table: Mapping[str, object], prefix: str, frozen: dict[float, Slab]
) -> TruePack:
    pack = Settings(table, _PACK, prefix)
    if pack["cordierite"] is None:
        slab = _meat(world, pack, frozen)
    elif "frozen_for" in table or "left_out" in table:
        raise InputError(f"{prefix}cordierite: a reference block takes no frozen_for or left_out")
    else:
        slab = Slab(CORDIERITE, _REFERENCE_M, pack["cordierite"])
    return TruePack(slab, pack["packaging"], pack["fault"])


def _meat(world: Settings, pack: Settings, frozen: dict[float, Slab]) -> Slab:
    """`frozen` keeps a slab for each freezing time, since freezing takes most of the start-up."""
    duration_s = pack["frozen_for"]
    if duration_s not in frozen:
        meat = LEAN_MEAT._replace(frozen_w_per_m_k=world["conductivity"])
        fresh = Slab(meat, world["size"], _FRESH_C)
        frozen[duration_s] = fresh.expose(world["air"], world["h"], duration_s)
    slab = deepcopy(frozen[duration_s])
    if pack["left_out"]:
        slab.expose(_ROOM_C, _ROOM_W_PER_M2_K, pack["left_out"])
    return slab
