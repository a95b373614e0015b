"""The monitor: foods that go through a warm spell, or cool after cooking, close to a rule."""

import random
from dataclasses import replace
from functools import cache

import numpy as np

from hardware.simulated.storage import Portion
from host.calibration.repeats import RunReadings
from host.instruments.storage.calibration.fitting import calibrate
from host.instruments.storage.calibration.runs import MappingRun
from shared_models.holding import Watch
from shared_models.holding.plan import Plan
from shared_models.holding.rules import COLD_HOLDING, Rule
from shared_models.storage import Calibration, read_item
from shared_models.verdict import UNCERTAIN
from tests.helpers.storage_records import MAPPED_MM, SAUSAGE, exposure, settings_of
from tests.validation.study import (
    Answer,
    Case,
    Ladder,
    Quantity,
    Setup,
    Study,
    Tolerance,
    bare_verdict,
)

NEAR_K, NOISE_K = 3.0, 0.05
CHILLED_C, COOKED_C, SPELLS_C, SPELLS_S = 3.0, 60.0, (10.0, 30.0), (1200.0, 3600.0)
COOLING_FROM_C, COOLED_C = 57.0, 21.0
SIZES_M = (0.03, 0.1)
MAPPED_AT_C = (14.0, 22.0, 30.0)
_SAMPLES = 40
_PHYSICAL = ("size", "conductivity", "h", "tray", "boxed", "course")
_CELLS = {"cylinder": 7, "box": 5, "slab": 10, "sphere": 10}  # None is the estimator's own grid.

_SENSORS = {
    "top": Tolerance("Top sensor ±{:g} K", 0.5),
    "bottom": Tolerance("Bottom sensor ±{:g} K", 0.5),
}
# What the manual calls a moist food in still or gently moving air, about the default settings.
_MOIST = Portion("cylinder", 0, 0, 0, 0.45, 1050 * 3400, h_w_per_m2_k=12, tray_h_w_per_m2_k=63)
_ANY = {
    "size": Tolerance("Size ±{:.0%}", 0.04, physical=True),
    "conductivity": Tolerance("Conductivity ±{:.0%}", 0.25, physical=True),
    "h": Tolerance("Air speed: ln h ±{:g}", 0.7, physical=True),
    "tray": Tolerance("Tray's contact: ln h ±{:g}", 1.15, physical=True),
}
_MAPPED = {
    "size": Tolerance("Size ±{:.0%}", 0.04, physical=True),
    "conductivity": Tolerance("Conductivity ±{:.0%}", 0.05, physical=True),
    "h": Tolerance("Air speed: ln h ±{:g}", 0.3, physical=True),
    "tray": Tolerance("Tray's contact: ln h ±{:g}", 0.5, physical=True),
}
_BEYOND = (
    Ladder("Size {:+.0%}", "size", (0.15, 0.5)),
    Ladder("Conductivity {:+.0%}", "conductivity", (-0.6,)),
    Ladder("Air speed: ln h {:+g}", "h", (-1.5, 2.0)),
    Ladder("An insulating tray: ln h {:+g}", "tray", (-3.0,)),
    Ladder("A wet top sensor reads {:+g} K", "top", (-2.0,)),
    Ladder("Shape: a box, told as a cylinder", "boxed"),
    Ladder("Logged from {:.0%} of the way to the deciding moment", "late", (0.5,)),
)
_EXTREMES = (
    Ladder("Only {}", "course", ("warm spells", "cooling")),
    Ladder("Sensors `{}`", "sensors", ("top+tray", "top", "air")),
    Ladder("One sample in {} kept", "stride", (4,)),
)


def case(setup, trial):
    off, chance = trial.off, trial.chance
    told, samples, deciding = _solve(setup.calibrated, trial.body, *map(off.get, _PHYSICAL))
    log, truth = _log(samples, deciding, off, chance), samples[deciding]
    margin_k = chance.uniform(-NEAR_K, NEAR_K)
    rule = _rule(samples, deciding, truth.warmest_c + margin_k)
    sensors = off.get("sensors", "top+bottom")
    if sensors == "top+tray" and told.shape == "sphere":  # It hardly touches its tray.
        sensors = "top"
    table = settings_of(told) | {"sensors": sensors}
    if sensors == "air":
        table["initial"] = samples[0].core_c
    mapped = _calibration(sensors) if setup.calibrated else None
    ours = _follow(read_item(table, None, mapped), rule, log, truth)
    if not mapped or "+" not in sensors:
        return Case(ours, None, margin_k)
    errors = _follow(read_item(table | {"method": "paper"}, None, mapped), rule, log, truth).errors
    seen_margin_k = None if errors[0] is None else margin_k - errors[0]
    return Case(ours, Answer(bare_verdict(seen_margin_k), errors), margin_k)


def _log(samples, deciding, off, chance):
    """Times and readings. The first sample and the deciding one are kept at any stride."""
    first, stride = int(off.get("late", 0) * deciding), off.get("stride", 1)
    offsets_k = {
        "top": off["top"],
        "air": off["top"],
        "bottom": off["bottom"],
        "tray": off["bottom"],
    }
    return [
        (
            each.time_s,
            {n: chance.gauss(each.sensors_c[n] + k, NOISE_K) for n, k in offsets_k.items()},
        )
        for at, each in enumerate(samples[first:], first)
        if at == first or (at - deciding) % stride == 0
    ]


def _rule(samples, deciding, limit_c):
    """A rule that the food keeps if, and only if, `limit_c` is over its deciding temperature."""
    if samples[0].core_c < COOLING_FROM_C:
        return Rule(COLD_HOLDING, "", [(limit_c, 1000.0, 0.0)])
    times_s, warmest_c = np.array([(each.time_s, each.warmest_c) for each in samples]).T
    began_s = float(np.interp(-COOLING_FROM_C, -warmest_c, times_s))
    hours = (samples[deciding].time_s - began_s) / 3600
    return Rule("two-stage-cooling", "", [(limit_c, COOLING_FROM_C, hours)])


def _follow(item, rule, log, truth):
    watch, last_s, readings = Watch(item, Plan([], [rule], 40.0)), 0.0, {}
    for time_s, read_c in log:
        watch.step(time_s - last_s, *(read_c[name] for name in item.channels))
        readings[time_s], last_s = watch.reading, time_s
    reading = readings[truth.time_s]
    if not reading.known:
        return Answer(UNCERTAIN, (None, None))
    errors = reading.warmest_c - truth.warmest_c, reading.core_c - truth.core_c
    return Answer(watch.verdict(), errors, (reading.u95_k, reading.u95_k))


@cache
def _solve(calibrated, body, size, conductivity, ln_h, ln_tray, boxed, course):
    """The portion as it is told, its true history, and the sample that decides the verdict."""
    chance = random.Random(f"portion {body}")
    told = SAUSAGE if calibrated else _any_portion(body, chance, boxed)
    true = replace(
        told,
        shape="box" if boxed else told.shape,
        size_m=told.size_m * (1 + size),
        height_m=told.height_m * (1 + size),
        length_m=told.length_m * (1 + size),
        conductivity_w_per_m_k=told.conductivity_w_per_m_k * (1 + conductivity),
        h_w_per_m2_k=told.h_w_per_m2_k * np.exp(ln_h).item(),
        tray_h_w_per_m2_k=told.tray_h_w_per_m2_k * np.exp(ln_tray).item(),
    )
    cools = course == "cooling" if course else body % 2
    return told, *(_cooling if cools else _warm_spell)(true, chance)


def _any_portion(body, chance, boxed):
    size_m = chance.uniform(*SIZES_M)
    shape = "cylinder" if boxed else sorted(_CELLS)[body // 2 % len(_CELLS)]
    height_m = size_m * chance.uniform(0.5, 1.0)
    return replace(_MOIST, shape=shape, size_m=size_m, height_m=height_m, length_m=size_m)


def _history(portion, air_c, initial_c, end_s):
    times_s = np.linspace(0, end_s, _SAMPLES + 1).tolist()
    return exposure(portion, air_c, times_s, initial_c, noise_k=0, cells=_CELLS[portion.shape])


def _warm_spell(portion, chance):
    air_c, spell_s = chance.uniform(*SPELLS_C), chance.uniform(*SPELLS_S)
    samples = _history(
        portion, lambda at_s: air_c if 0 < at_s < spell_s else CHILLED_C, CHILLED_C, 1.6 * spell_s
    )
    return samples, max(range(len(samples)), key=lambda at: samples[at].warmest_c)


def _cooling(portion, chance):
    """Logged for so long that the warmest point gets well under `COOLED_C`."""
    half_m = min(portion.size_m, portion.height_m) / 2
    resistance = 1 / portion.h_w_per_m2_k + half_m / 2 / portion.conductivity_w_per_m_k
    end_s = portion.heat_capacity_j_per_m3_k * half_m * resistance
    while True:
        samples = _history(portion, lambda at_s: CHILLED_C if at_s else COOKED_C, COOKED_C, end_s)
        if samples[-1].warmest_c < COOLED_C - 2 * NEAR_K:
            return samples, next(at for at, each in enumerate(samples) if each.warmest_c < COOLED_C)
        end_s *= 1.5


@cache
def _mapping(air_c):
    return exposure(SAUSAGE, lambda _: air_c, range(0, 9001, 180), CHILLED_C, MAPPED_MM)


@cache
def _calibration(sensors):
    item, runs = read_item(settings_of(SAUSAGE) | {"sensors": sensors}), []
    places_m = [(r / 1e3, 0.0, z / 1e3) for r, z in MAPPED_MM]
    for air_c in MAPPED_AT_C:
        samples = _mapping(air_c)
        points_c, sensors_c = (
            np.array([[sample.sensors_c[name] for name in names] for sample in samples])
            for names in ([f"r{r}_z{z}" for r, z in MAPPED_MM], item.channels)
        )
        times_s = np.array([float(sample.time_s) for sample in samples])
        logged = RunReadings(f"{air_c:g}", times_s, dict(enumerate(points_c.T)))
        runs.append(MappingRun(logged.name, times_s, places_m, points_c, sensors_c, air_c, logged))
    return Calibration(calibrate(item, runs, item))


STUDY = Study(
    "Monitor: the storage method",
    f"Half of the foods leave a chiller at {CHILLED_C:g} °C for air at {SPELLS_C[0]:g} to "
    f"{SPELLS_C[1]:g} °C, and are judged by cold holding at their warmest moment. The others cool "
    f"from {COOKED_C:g} °C, and are judged by a timed rule as their warmest point passes "
    f"{COOLED_C:g} °C. The rule's temperature is set within {NEAR_K:g} K of that truth, and the "
    "errors are those of that moment. Sensors are on the top and the bottom. The published "
    "Method II needs a mapped cylinder, so it has no uncalibrated figures.",
    "A surface cannot show what the inside is made of, nor how thick it is. A food that is larger "
    "or conducts less than it was told cools more slowly than the model, and a log that starts "
    "late misses a warm core. The bench has no evaporation, so wetness appears only as a "
    "sensor that reads cold. The growth models are not tested: the bench has no bacteria. "
    "The interval is wider than the errors need, and a timed rule takes its unsafe edge at both "
    "ends, so a food that cools only just in time does not pass.",
    (Quantity("warmest point", "K", NEAR_K), Quantity("core", "K", NEAR_K)),
    (
        Setup(
            "Uncalibrated",
            f"Moist foods of all four shapes, {SIZES_M[0] * 1e3:g} to {SIZES_M[1] * 1e3:g} mm "
            "wide, of which only shape and size are told.",
            _ANY | _SENSORS,
            _BEYOND,
            _EXTREMES,
            cases=1000,
            row_cases=60,
        ),
        Setup(
            "Calibrated",
            f"One kind of sausage, mapped as in the paper in {len(MAPPED_AT_C)} warming runs.",
            _MAPPED | _SENSORS,
            _BEYOND,
            _EXTREMES,
            cases=1000,
            row_cases=60,
            calibrated=True,
        ),
    ),
    case,
    draws=5,
)
