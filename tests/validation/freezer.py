"""The handheld: packs whose core has been frozen to either side of the limit."""

import random
from functools import cache

import numpy as np

from hardware.simulated.freezer import BARE_M2K_PER_W
from hardware.simulated.slab import LEAN_MEAT
from host.instruments.freezer.calibration.fitting import Block, calibrate
from host.instruments.freezer.calibration.step import Step
from shared_models.freezer import Calibration, Estimator, read_pack
from shared_models.verdict import FAIL, PASS
from tests.helpers.freezer_records import (
    CORDIERITE,
    NOISE_V,
    bench_references,
    meat_settings,
    press_while_cooling,
)
from tests.helpers.presses import press
from tests.validation.packs import frozen_pack
from tests.validation.study import Answer, Case, Ladder, Quantity, Setup, Study, Tolerance, error

LIMIT_C, NEAR_K = -18.0, 6.0
SIZES_M, AIRS_C, H_VALUES = (0.04, 0.12), (-42.0, -27.0), (15.0, 100.0)
BLOCK_OVER_AIR_K, NULL_V = 2.0, 2e-3
_RATE_HZ = 5
_STEP_POWER_W, _BLOCK_STEP_K, _SIDE_M = 0.5, 15.0, 0.015
_PHYSICAL = ("size_m", "h", "contact", "block_k", "freezing_c", "moved_s", "cools")

_SHARED = {
    "size": Tolerance("Size ±{:.0%}", 0.04),
    "block": Tolerance("Block's temperature ±{:g} K", 0.3),
    "clock": Tolerance("Moment of contact ±{:g} s", 0.1),
    "zero": Tolerance("Signal's zero ±{:g} µV", 30.0),
}
_BEYOND = (
    Ladder("Size {:+.0%}", "size", (0.2,)),
    Ladder("Cooled from one face only: size {:+.0%}", "size", (1.0,)),
    Ladder("Conductivity {:+.0%}", "conductivity", (-0.35, 0.5)),
    Ladder("Wetness: heat capacity {:+.0%}", "capacity", (-0.5, 1.0)),
    Ladder("Salted: it freezes at {:g} °C", "freezing_c", (-3.0,)),
    Ladder("Shape: a sphere, told as a slab", "mistold"),
    Ladder("Air: moved to still air {:g} s before", "moved_s", (300.0,)),
    Ladder("Block's temperature {:+g} K", "block", (2.0,)),
)
_EXTREMES = (
    Ladder("A {}", "shape", ("cylinder", "sphere")),
    Ladder("{:g} m thick", "size_m", (0.025, 0.3)),
    Ladder("Air speed: h of {:g} W/m²K", "h", (5.0, 400.0)),
    Ladder("Packaging of {:g} m²K/W", "contact", (0.004, 0.015)),
    Ladder("Block {:g} K over the air", "block_k", (30.0,)),
    Ladder("Block 2 to 7 K over the surface, for 15 s", "brief"),
    Ladder("The same behind {:g} m²K/W, on a core at -15 °C", "wrapped", (0.008, 0.02)),
    Ladder("A carton of {:g} m²K/W, touched 1 s late, for 30 s", "late", (0.04,)),
    Ladder("Still cooling during the check", "cools"),
)
_STILL_H_W_PER_M2_K = 5.0
_OVER_SURFACE_K, _FIRST_LOOK_S, _WARM_CORE_C = (2.0, 7.0), 15.4, -15.0
_LATE_S, _LATE_RECORD_S = 1.0, 30.0


def case(setup, trial):
    off, chance = trial.off, trial.chance
    shape = "sphere" if "mistold" in off else off.get("shape", "slab")
    pack, air_c, record, null_v = solve(trial.body, shape=shape, **_physical(trial))
    gain = 1 + off["gain"]
    times_s = [time_s + off["clock"] for time_s in record.times_s[1:]]
    signal_v = [chance.gauss(gain * v + off["zero"] / 1e6, NOISE_V) for v in record.signal_v[1:]]
    true = meat_settings(pack)
    table = {
        "conductivity": true["conductivity"] / (1 + off["conductivity"]),
        "effusivity": true["effusivity"] / _effusivity_ratio(off),
        "properties_u95": setup.tolerances["conductivity"].u95,
        "size": pack.thickness_m / (1 + off["size"]),
        "shape": off.get("shape", "slab"),
        "air": air_c,
        "leads": "checked",
    }
    table["size"] = max(table["size"], 0.02)
    sensor = calibration() if setup.calibrated else None
    ours, paper = (
        Estimator(read_pack(table | {"method": method}, None, sensor)).estimate(
            times_s, signal_v, record.reference_c - off["block"]
        )
        for method in ("default", "paper")
    )
    errors = error(ours.warmest_c, pack.warmest_c), error(ours.slope_k_per_m, pack.slope_k_per_m)
    return Case(
        Answer(ours.verdict, errors, (ours.warmest_u95_k, ours.slope_u95_k_per_m)),
        Answer(
            PASS if gain * null_v <= NULL_V else FAIL,
            (None, error(paper.slope_k_per_m, pack.slope_k_per_m)),
        ),
        LIMIT_C - pack.warmest_c,
    )


def _physical(trial):
    """What the solved record depends on."""
    off = trial.off
    if trial.focus in ("brief", "wrapped"):  # Few presses mislead, so each has a block of its own.
        over_k = trial.chance.uniform(*_OVER_SURFACE_K)
        wrapped = {"contact": off["wrapped"], "core_c": _WARM_CORE_C} if "wrapped" in off else {}
        return {"over_surface_k": over_k, "duration_s": _FIRST_LOOK_S} | wrapped
    if "late" in off:
        return {"contact": off["late"], "late_s": _LATE_S, "duration_s": _LATE_RECORD_S}
    return {key: off[key] for key in _PHYSICAL if key in off}


def _effusivity_ratio(off):
    """True over told, since effusivity is the root of conductivity times heat capacity."""
    return ((1 + off["conductivity"]) * max(1 + off["capacity"], 0.1)) ** 0.5


@cache
def solve(body, shape, contact=BARE_M2K_PER_W, block_k=BLOCK_OVER_AIR_K, moved_s=0.0, **fixed):
    """The pack, its air, the record without noise, and the largest signal of the null test."""
    chance = random.Random(f"pack {body}")
    size_m, air_c, h = (chance.uniform(*span) for span in (SIZES_M, AIRS_C, H_VALUES))
    core_c = fixed.get("core_c", LIMIT_C + chance.uniform(-NEAR_K, NEAR_K))
    material = LEAN_MEAT._replace(freezing_c=fixed.get("freezing_c", LEAN_MEAT.freezing_c))
    size_m, h = fixed.get("size_m", size_m), fixed.get("h", h)
    pack, _ = frozen_pack(material, shape, size_m, air_c, h, core_c)
    if moved_s:
        pack.expose(air_c, _STILL_H_W_PER_M2_K, moved_s)
    over_k = fixed.get("over_surface_k")
    block_c = pack.surface_c + over_k if over_k else air_c + block_k
    record = press(pack, block_c, contact, rate_hz=_RATE_HZ, duration_s=fixed.get("duration_s", 60))
    record.signal_v[:] = np.interp(
        np.subtract(record.times_s, fixed.get("late_s", 0.0)), record.times_s, record.signal_v, 0.0
    ).tolist()
    if "cools" in fixed:
        record = press_while_cooling(pack, air_c, h, block_c, _RATE_HZ)
    null = press(pack, air_c, contact, rate_hz=1)
    return pack, air_c, record, max(map(abs, null.signal_v))


@cache
def calibration():
    def used(record):
        columns = np.array([record.times_s, np.abs(record.signal_v), record.face_rise_k])
        return columns[:, columns[0] >= 1.0]

    step, block = map(used, bench_references())
    reference = Block(*block[:2], _BLOCK_STEP_K, **CORDIERITE)
    return Calibration(calibrate(Step(*step, _STEP_POWER_W), _SIDE_M, reference, None, None))


def _tolerances(properties_u95, gain_u95):
    # A half-width of effusivity that equals that of conductivity leaves √3 of it to the capacity.
    return _SHARED | {
        "conductivity": Tolerance("Conductivity ±{:.0%}", properties_u95),
        "capacity": Tolerance("Wetness: heat capacity ±{:.0%}", 3**0.5 * properties_u95),
        "gain": Tolerance("Sensor's gain ±{:.0%}", gain_u95),
    }


STUDY = Study(
    "Handheld: the freezer method",
    f"Slabs of lean meat, {SIZES_M[0] * 1e3:g} to {SIZES_M[1] * 1e3:g} mm thick, are frozen in air "
    f"at {AIRS_C[0]:g} to {AIRS_C[1]:g} °C with h from {H_VALUES[0]:g} to {H_VALUES[1]:g} W/m²K, "
    f"until the core is within {NEAR_K:g} K of {LIMIT_C:g} °C. The block is {BLOCK_OVER_AIR_K:g} K "
    "over the air, and the leads are checked. The paper gives a slope but no core. Its slope here "
    "uses our screening, surface and contact, which favours it. Its verdict is the null test, "
    "meant for a pack that has settled: under "
    f"{NULL_V * 1e3:g} mV, with the block at the air's temperature.",
    "The sensor feels only the outer centimetre, and the core is inferred from the size, the shape "
    "and steady air. A pack that is thicker or rounder than told, or has left the cold air, has a "
    "warmer core under the same surface. The bench melts no ice, and holds a pack's profile still "
    "during a check in all rows but the last. A pack that is still cooling hides part of its "
    "slope: the core allows for that, and the slope's own interval does not. The short rows hold "
    "few unsafe packs, so no unsafe pass there proves little: read their coverage. A very thin "
    "slab that has stopped cooling lies at the cold end of its interval, and sometimes beyond it.",
    (Quantity("warmest point", "K", NEAR_K), Quantity("slope", "K/m", 200.0)),
    (
        Setup(
            "Uncalibrated",
            "The published sensor's coefficients, and properties as uncertain as a named food's.",
            _tolerances(0.2, 0.03),
            _BEYOND,
            _EXTREMES,
            cases=1000,
            row_cases=60,
        ),
        Setup(
            "Calibrated",
            "The sensor is calibrated on a heater step and a block, and the food was measured.",
            _tolerances(0.05, 0.02),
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
