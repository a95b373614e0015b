"""The station: items cooked to either side of the limit, and watched as they cool."""

import random
from functools import cache

import numpy as np

from hardware.simulated.cooling import Product, cook_and_cool
from host.instruments.cooling.calibration.fitting import calibrate
from host.instruments.cooling.calibration.run import ProbedRun
from shared_models.cooling import Calibration, Estimator, read_line
from shared_models.cooling.paper import Paper
from tests.helpers.cooling_records import CHORIZO, WET_CHORIZO, settings_of, wander
from tests.validation.study import (
    Answer,
    Case,
    Ladder,
    Quantity,
    Setup,
    Study,
    Tolerance,
    bare_verdict,
    draw,
    error,
)

LIMIT_C, NEAR_K = 71.0, 8.0
LAG_S, DURATION_S, RATE_HZ, NOISE_K = 8.0, 45.0, 2, 0.1
PLANTS, PROBED_RUNS, PROBE_U95_K = 24, 6, 0.5
_OVEN_H_SPREAD, _PROBE_NOISE_K = 0.3, 0.05
_STEAM_H_W_PER_M2_K = 2000.0
_WANDER_S = 8.0
_PROBED_FOURIER, _PROBED_SAMPLES = 0.25, 300

_DRY = (
    CHORIZO._replace(h_w_per_m2_k=11.0, emissivity=0.95),
    Product("sphere", 0.03, 0.45, 1050, 3300, 20, 20, 0.95, oven_c=160, oven_h_w_per_m2_k=25),
)
_WET = (
    WET_CHORIZO,
    Product("slab", 0.016, 0.48, 1060, 3500, 12, 15, 0.95, 0.1, oven_c=95, oven_h_w_per_m2_k=150),
)
_PRODUCTS = _DRY + _WET
_ROUNDER = {"slab": "cylinder", "cylinder": "sphere", "sphere": "sphere"}
_FLATTER = {"slab": "slab", "cylinder": "slab", "sphere": "cylinder"}
# A row about wetness or shape takes only the products that it can change.
_ONLY = {"wet": (2, 3), "film": (0, 1), "rounder": (0, 2, 3), "flatter": (0, 1, 2)}

_SHARED = {
    "ambient": Tolerance("Air temperature ±{:g} K", 1.0),
    "lag": Tolerance("Delay ±{:g} s", 0.5),
    "drift": Tolerance("Camera's drift ±{:g} K", 0.1),
    "oven": Tolerance("Oven's rise over the raw item ±{:.0%}", 0.1),
    "initial": Tolerance("Raw item ±{:g} K", 10.0),
}
_LISTED = {
    "size": Tolerance("Size ±{:.0%}", 0.04),
    "wet": Tolerance("Wetness ±{:.0%}", 0.5),
    "h": Tolerance("Air speed: h ±{:.0%}", 0.1),
    "conductivity": Tolerance("Conductivity ±{:.0%}", 0.14),
    "capacity": Tolerance("Heat capacity ±{:.0%}", 0.06),
    "offset": Tolerance("Camera's offset ±{:g} K", 1.0),
}
# How a calibrated line's items vary, which its probed runs have to discover.
_ITEMS = {
    "size": Tolerance("Size ±{:.0%}", 0.03),
    "wet": Tolerance("Wetness ±{:.0%}", 0.15),
    "h": Tolerance("Air speed: h ±{:.0%}", 0.06),
    "offset": Tolerance("Camera's offset ±{:g} K", 0.2),
}
_PLANT = _LISTED | {"h": Tolerance("", 0.3), "probe": Tolerance("", PROBE_U95_K)}

_BEYOND = (
    Ladder("Size {:+.0%}", "size", (-0.15, 0.15)),
    Ladder("Wetness {:+.0%}", "wet", (-1.0,)),
    Ladder("A dry item is {:.0%} wet", "film", (0.15,)),
    Ladder("Air speed: h {:+.0%}", "h", (-0.2, -0.5, 0.5)),
    Ladder("Conductivity {:+.0%}", "conductivity", (-0.3, 0.3)),
    Ladder("Shape rounder than told", "rounder"),
    Ladder("Shape flatter than told", "flatter"),
    Ladder("Delay {:+g} s", "lag", (2,)),
    Ladder("Camera's drift {:+g} K", "drift", (1,)),
)
_EXTREMES = (
    Ladder("First seen after {:g} s", "lag_s", (0.0, 8.0, 30.0, 90.0)),
    Ladder("The oven's temperature is not given", "no_oven"),
    Ladder("Steam at {:g} °C, and that is not given", "steam_c", (100.0,)),
    Ladder("Watched for {:g} s", "duration_s", (12.0,)),
    Ladder("Items {:g} times the size", "scale", (0.5, 2.0, 3.0)),
    Ladder("Noise of {:g} K", "noise_k", (0.5, 2.0)),
    Ladder("The sensor wanders by {:g} K", "wander_k", (0.1, 0.4)),
    Ladder("The sensor reads in steps of {:g} K", "step_k", (0.5,)),
)


def case(setup, trial):
    chance, off = trial.chance, trial.off
    choices = _ONLY.get(trial.focus, range(len(_PRODUCTS)))
    plant = choices[trial.body % len(choices)]
    if setup.calibrated:
        plant += len(_PRODUCTS) * (trial.body // len(choices) % (PLANTS // len(_PRODUCTS)))
    install = _calibrated if setup.calibrated else _uncalibrated
    is_told = not ("no_oven" in off or "steam_c" in off)
    usual, offset_k, ours, paper = install(
        plant, off.get("scale", 1.0), off.get("steam_c"), is_told
    )
    core_c = LIMIT_C + chance.uniform(-NEAR_K, NEAR_K)
    lag_s, duration_s = off.get("lag_s", LAG_S), off.get("duration_s", DURATION_S)
    history = _cook(usual, off, core_c, lag_s + duration_s, chance)

    def curve(first_s):
        ages_s = [first_s + step / RATE_HZ for step in range(round(duration_s * RATE_HZ))]
        return ages_s, _watch(history, offset_k, off, ages_s, chance)

    result = ours.estimate(*curve(lag_s))
    # The series alone: `--method paper` would also put the curve through our screening.
    published_c = paper.estimate(*curve(off.get("lag_s", 0.0)))[0]
    return Case(
        Answer(result.verdict, (error(result.core_c, core_c),), (result.core_u95_k,)),
        Answer(bare_verdict(published_c - LIMIT_C), (published_c - core_c,)),
        core_c - LIMIT_C,
    )


def _departed(product, off):
    def times(key):
        return 1 + off.get(key, 0.0)

    shapes = _ROUNDER if "rounder" in off else _FLATTER if "flatter" in off else {}
    return product._replace(
        shape=shapes.get(product.shape, product.shape),
        size_m=product.size_m * times("size"),
        conductivity_w_per_m_k=product.conductivity_w_per_m_k * times("conductivity"),
        density_kg_per_m3=product.density_kg_per_m3 * times("capacity"),
        ambient_c=product.ambient_c + off.get("ambient", 0.0),
        h_w_per_m2_k=product.h_w_per_m2_k * times("h"),
        wet=max(product.wet * times("wet"), 0.0) + off.get("film", 0.0),
        oven_c=product.initial_c + (product.oven_c - product.initial_c) * times("oven"),
        initial_c=product.initial_c + off.get("initial", 0.0),
    )


def _cook(usual, off, core_c, until_s, chance):
    oven_h = usual.oven_h_w_per_m2_k * (1 + chance.uniform(-_OVEN_H_SPREAD, _OVEN_H_SPREAD))
    item = _departed(usual, off)._replace(oven_h_w_per_m2_k=oven_h)
    return cook_and_cool(item, core_c, until_s + off["lag"])


def _watch(history, offset_k, off, ages_s, chance):
    """What the camera reads at the believed `ages_s`."""
    errors_k = offset_k + off["offset"] + off["drift"] * np.linspace(0, 1, len(ages_s))
    if "wander_k" in off:
        errors_k += wander(chance, len(ages_s), off["wander_k"], _WANDER_S * RATE_HZ)
    read_c = [
        chance.gauss(history.surface_c(age_s + off["lag"]) + error_k, off.get("noise_k", NOISE_K))
        for age_s, error_k in zip(ages_s, errors_k.tolist(), strict=True)
    ]
    step_k = off.get("step_k")
    return [step_k * round(at_c / step_k) for at_c in read_c] if step_k else read_c


def _line(product, is_told, calibration=None):
    oven_c = product.oven_c if is_told else None
    return read_line(settings_of(product, limit=LIMIT_C, oven=oven_c), None, calibration)


def _methods(line):
    return Estimator(line), Paper(line)


@cache
def _uncalibrated(plant, scale, steam_c, is_told):
    """The line's usual item, its camera's offset, and the two methods."""
    listed = _PRODUCTS[plant % len(_PRODUCTS)]
    listed = listed._replace(size_m=listed.size_m * scale)
    if steam_c:
        listed = listed._replace(oven_c=steam_c, oven_h_w_per_m2_k=_STEAM_H_W_PER_M2_K)
    return listed, 0.0, *_methods(_line(listed, is_told))


@cache
def _calibrated(plant, scale, steam_c, is_told):
    """The same, for a line that is unlike its description and has been probed."""
    listed, *_ = _uncalibrated(plant % len(_PRODUCTS), scale, steam_c, is_told)
    line, chance = _line(listed, is_told), random.Random(f"plant {plant}")
    unlike = draw(_PLANT, f"plant {plant}")
    usual = _departed(listed, unlike)
    end_s = _PROBED_FOURIER * (line.size_m / 2) ** 2 / line.properties.diffusivity_m2_per_s
    ages_s, runs = np.linspace(LAG_S, LAG_S + end_s, _PROBED_SAMPLES), []
    for run, core_c in enumerate(LIMIT_C + np.linspace(-NEAR_K, NEAR_K, PROBED_RUNS)):
        off = draw(_ITEMS | _SHARED, f"plant {plant} run {run}")
        history = _cook(usual, off, core_c, ages_s[-1], chance)
        surface_c = _watch(history, unlike["offset"], off, ages_s, chance)
        cores_c = [history.core_c(age_s + off["lag"]) + unlike["probe"] for age_s in ages_s]
        probed_c = [chance.gauss(at_c, _PROBE_NOISE_K) for at_c in cores_c]
        runs.append(ProbedRun(str(run), ages_s, np.array(surface_c), np.array(probed_c)))
    calibration = Calibration(calibrate(line, runs, PROBE_U95_K))
    return usual, unlike["offset"], *_methods(_line(listed, is_told, calibration))


STUDY = Study(
    "Station: the cooling method",
    f"A dry and a wet sausage, a meatball and a steamed patty are cooked to a core within "
    f"{NEAR_K:g} K of {LIMIT_C:g} °C. Each is watched for {DURATION_S:g} s, from {LAG_S:g} s after "
    f"the oven, with {NOISE_K:g} K of noise. The published method assumes no delay, so it is "
    "shown the same item from the moment of exit, but for the rows that name a first sighting. It "
    "has the same settings or calibration, and passes what it reads as at the limit or above.",
    "A surface that loses less heat than the line was told cools as one over a warmer core does. "
    "So weaker air, a drier surface, a longer delay and a camera that drifts upward all read too "
    "warm, and the curve does not show it. A curve that does show a misfit gets a wider "
    "interval. Not simulated here: finding items in frames, "
    "heat lost to the belt, ovens with zones, and properties that change with temperature.",
    (Quantity("core", "K", NEAR_K),),
    (
        Setup(
            "Uncalibrated",
            "The line is described by its settings alone.",
            _LISTED | _SHARED,
            _BEYOND,
            _EXTREMES,
            cases=1000,
            row_cases=60,
        ),
        Setup(
            "Calibrated",
            f"{PLANTS} lines, each unlike its description, are calibrated on {PROBED_RUNS} probed "
            "items. Those vary in size, wetness and air speed as the later items do.",
            _ITEMS | _SHARED,
            _BEYOND,
            _EXTREMES[:4],
            cases=1000,
            row_cases=60,
            calibrated=True,
        ),
    ),
    case,
)
