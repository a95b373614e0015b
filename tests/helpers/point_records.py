"""Simulated records of a point probe, with a real sensor's noise."""

from dataclasses import replace
from functools import cache

import numpy as np

from host.instruments.probe.calibration import Reference, calibrate
from host.instruments.probe.design import REFERENCES, Material, design_from
from host.instruments.probe.simulator import Simulator
from shared_models.probe import read_probe

PUBLISHED = design_from({})
# Built a little unlike the design, in ways that the calibration's own scaling does not all cover.
AS_BUILT = replace(
    design_from({"filler": {"conductivity": 2.25, "density": 2450}, "wire_radius": "0.056mm"}),
    sensor_m=0.4e-3,
)
MEAT = Material(0.48, 3.6e6)
STARCH = Material(0.0788, 0.0788 / 0.73e-7)
POWER_W = 0.1
NOISE_K = 0.005


def record(food, h=1e5, design=PUBLISHED, *, seed=0, end_s=350, heating_s=np.inf, power_w=POWER_W):
    times_s = np.arange(1, round(end_s / 0.4) + 1) * 0.4
    rise_k = Simulator(design).response(food, 1 / h).rise_k(times_s, power_w, heating_s)
    rise_k += np.random.default_rng(seed).normal(0, NOISE_K, len(times_s))
    return times_s.round(1).tolist(), rise_k.round(3).tolist()


def references(design=PUBLISHED, seed=100):
    return [
        Reference(name, name, *record(food, design=design, seed=seed + at))
        for at, (name, food) in enumerate(REFERENCES.items())
    ]


@cache
def as_built_set():
    return calibrate(PUBLISHED, read_probe({"power": POWER_W}), references(AS_BUILT), 0.01)


def write_record(path, times_s, rise_k):
    rows = "".join(f"{time_s},{value}\n" for time_s, value in zip(times_s, rise_k, strict=True))
    path.write_text("time_s,rise_k\n" + rows)
    return path
