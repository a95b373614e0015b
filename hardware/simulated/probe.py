"""A heated probe in food, by finite volumes, and a bench on which samples come and go."""

import bisect
import math
import random
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from hardware.interfaces import Clock, SensorError
from shared_models import units
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Choice, Field, Quantity, Settings, Text
from shared_models.foods import find_food

_DIMENSIONS = {"plane": 1, "needle": 2, "sphere": 3}
_CELLS = 160
_FIRST_CELL_M = 4e-6
_FIRST_STEP_S = 1e-5
_STEP_GROWTH = 0.03
_LONGEST_S = 4000.0
_WARM_HANDS_K, _SETTLING_S = 0.5, 15.0
_FAULT_AFTER_S = 10.0
_MOST_SAMPLES = 100

_FAULTS = ("none", "broken-heater", "broken-sensor", "out-of-food")
_BENCH = (
    Choice("kind", "the probe's kind", tuple(_DIMENSIONS), "sphere"),
    Quantity("radius", "the heater's", units.LENGTH, (1e-4, 0.05), 1.5e-3),
    Quantity("length", "a needle's", units.LENGTH, (0.001, 1.0), 0.04),
    Quantity("power", "what the heater draws", units.POWER, (1e-4, 50.0), 0.04),
    Quantity("capacity", "the probe's, in J/K for each m² of it", units.NUMBER, (0, 1e4), 0.0),
    Quantity("contact", "resistance to the food", units.CONTACT_RESISTANCE, (0, 0.1), 0.0),
    Quantity("temperature", "of the samples", units.TEMPERATURE, (0.0, 100.0), 20.0),
    Quantity("noise", "of a reading", units.TEMPERATURE_DIFFERENCE, (0, 1), 0.003),
    Field("samples", "what is measured, in turn", [{"food": "cod"}]),
)
_SAMPLE = (
    Text("food", "a named food", REQUIRED),
    Quantity("reach", "from the heater to a cold wall", units.LENGTH, (5e-4, 0.2), 0.1),
    Choice("fault", "what goes wrong", _FAULTS, "none"),
)


class HeaterInFood(NamedTuple):
    """A heater of even temperature, and the food around it out to a wall that stays cold."""

    kind: str
    radius_m: float
    conductivity_w_per_m_k: float
    heat_capacity_j_per_m3_k: float
    capacity_j_per_m2_k: float = 0.0
    contact_m2k_per_w: float = 0.0
    reach_m: float = 0.1


class StepResponse:
    """The rise after 1 W/m² is switched on: the heater's, or the food's `beyond_m` from it."""

    def __init__(self, body: HeaterInFood, beyond_m: float | None = None) -> None:
        faces_m = [0.0] + [
            _FIRST_CELL_M * (body.reach_m / _FIRST_CELL_M) ** (cell / _CELLS)
            for cell in range(_CELLS + 1)
        ]
        self._middles_m = [(inner + outer) / 2 for inner, outer in pairwise(faces_m)]
        self._lay_out(body, faces_m)
        self._times_s, self._rises_k = [0.0], [0.0]
        self._beyond_m = beyond_m
        self._now = self._before = [0.0] * len(self._capacities)

    def at(self, age_s: float) -> float:
        if age_s <= 0:
            return 0.0
        age_s = min(age_s, _LONGEST_S)
        while self._times_s[-1] < age_s:
            self._step()
        return _between(self._times_s, self._rises_k, age_s)

    def _lay_out(self, body: HeaterInFood, faces_m: list[float]) -> None:
        """Node 0 is the heater. Each conductance leads outward, the last to the wall."""
        power, radius_m = _DIMENSIONS[body.kind], body.radius_m

        def resistance(inner_m: float, outer_m: float) -> float:
            inner, outer = 1 + inner_m / radius_m, 1 + outer_m / radius_m
            shell = (outer - inner, math.log(outer / inner), 1 / inner - 1 / outer)[power - 1]
            return shell * radius_m / body.conductivity_w_per_m_k

        volumes = [(1 + face_m / radius_m) ** power * radius_m / power for face_m in faces_m]
        self._capacities = [body.capacity_j_per_m2_k] + [
            body.heat_capacity_j_per_m3_k * (outer - inner) for inner, outer in pairwise(volumes)
        ]
        steps = [resistance(*pair) for pair in pairwise([0.0, *self._middles_m, faces_m[-1]])]
        steps[0] += body.contact_m2k_per_w
        self._conductances = [1 / each for each in steps]

    def _step(self) -> None:
        """Second-order backward differences, with steps that grow by a fixed share."""
        step_s = _FIRST_STEP_S + _STEP_GROWTH * self._times_s[-1]
        ratio = 1 + _STEP_GROWTH
        new_weight, old_weight = (1 + 2 * ratio) / (1 + ratio), ratio * ratio / (1 + ratio)
        inward, leak, carried, eliminated = 0.0, 0.0, 1.0, []
        for capacity, outward, now, before in zip(
            self._capacities, self._conductances, self._now, self._before, strict=True
        ):
            pivot = capacity * new_weight / step_s + inward * (1 - leak) + outward
            own = (capacity * ((1 + ratio) * now - old_weight * before) / step_s + carried) / pivot
            inward, leak, carried = outward, outward / pivot, outward * own
            eliminated.append((own, leak))
        new = [0.0]
        for own, leak in reversed(eliminated):
            new.append(own + leak * new[-1])
        self._before, self._now = self._now, new[:0:-1]
        self._times_s.append(self._times_s[-1] + step_s)
        beyond_m = self._beyond_m
        sensed = _between(self._middles_m, self._now[1:], beyond_m) if beyond_m else self._now[0]
        self._rises_k.append(sensed)


class Sample(NamedTuple):
    food: str
    fault: str
    body: HeaterInFood


class ProbeBench:
    """A heater and its thermometer. When the heater goes off, an operator puts in the next sample.

    `heated` lists when each sample's heating began.
    """

    def __init__(self, table: Mapping[str, object], clock: Clock) -> None:
        self._settings = settings = Settings(table, _BENCH, "simulation.")
        self._clock = clock
        self._samples = _read_samples(settings)
        radius_m = settings["radius"]
        self._area_m2: float = math.pi * radius_m * {
            "plane": radius_m, "needle": 2 * settings["length"], "sphere": 4 * radius_m
        }[settings["kind"]]  # fmt: skip
        self._random = random.Random(1)
        self.heated: list[tuple[float, Sample]] = []
        self._on_s: float | None = None
        self._load()

    @property
    def is_on(self) -> bool:
        return self._on_s is not None

    def set(self, on: bool) -> None:
        if on and self._on_s is None:
            self._on_s = self._clock.monotonic_s()
            self.heated.append((self._on_s, self._sample))
        elif not on and self._on_s is not None:
            self._on_s = None
            self._load()

    def read_w(self) -> float:
        return self._power_w() * self._random.gauss(1.0, 0.001)

    def read_c(self) -> float:
        now_s = self._clock.monotonic_s()
        age_s = 0.0 if self._on_s is None else now_s - self._on_s
        if self._sample.fault == "broken-sensor" and age_s > _FAULT_AFTER_S:
            raise SensorError("the thermometer's circuit is open")
        rise_k = self._power_w() / self._area_m2 * self._response.at(age_s)
        unsettled_k = _WARM_HANDS_K * math.exp((self._loaded_s - now_s) / _SETTLING_S)
        true_c = self._settings["temperature"] + unsettled_k + rise_k
        return self._random.gauss(true_c, self._settings["noise"])

    def close(self) -> None:
        self.set(False)

    def _power_w(self) -> float:
        heating = self.is_on and self._sample.fault != "broken-heater"
        return float(self._settings["power"]) if heating else 0.0

    def _load(self) -> None:
        self._sample = self._samples[len(self.heated) % len(self._samples)]
        self._response = StepResponse(self._sample.body)
        self._loaded_s = self._clock.monotonic_s()


def _read_samples(bench: Settings) -> list[Sample]:
    tables = bench["samples"]
    listed = isinstance(tables, list) and all(isinstance(table, dict) for table in tables)
    if not listed or not 0 < len(tables) <= _MOST_SAMPLES:
        raise InputError(
            f'simulation.samples: give 1 to {_MOST_SAMPLES} tables, like [{{ food = "cod" }}]'
        )
    samples = []
    for table in tables:
        given = Settings(table, _SAMPLE, "simulation.samples.")
        food = find_food(given["food"]).properties(bench["temperature"])
        medium = (
            food.conductivity_w_per_m_k,
            food.conductivity_w_per_m_k / food.diffusivity_m2_per_s,
        )
        if given["fault"] == "out-of-food":
            medium = 0.026, 1200.0  # Still air.
        flaws = bench["capacity"], bench["contact"], given["reach"]
        body = HeaterInFood(bench["kind"], bench["radius"], *medium, *flaws)
        samples.append(Sample(given["food"], given["fault"], body))
    return samples


def _between(places: list[float], values: list[float], place: float) -> float:
    at = min(max(bisect.bisect_left(places, place), 1), len(places) - 1)
    share = (place - places[at - 1]) / (places[at] - places[at - 1])
    return values[at - 1] + share * (values[at] - values[at - 1])
