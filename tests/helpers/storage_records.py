"""Logs of a stored food from the simulated bench, with the truth beside them."""

import math
import random
from typing import NamedTuple

from hardware.simulated.storage import Portion, StoredFood
from shared_models.numerics.shapes import SHAPES
from shared_models.storage import Estimator

SAUSAGE = Portion()
DIFFUSIVITY = 0.42 / 3.4e6
BIOT_PER_M = 50.0
# The paper's Fig. 1, as (r, z) in mm.
MAPPED_MM = [(r, 5 if (r, z) == (25, 0) else z) for z in (40, 20, 0) for r in (0, 10, 15, 20, 25)]


class Sample(NamedTuple):
    time_s: float
    sensors_c: dict
    core_c: float
    warmest_c: float
    coldest_c: float
    mean_c: float


def changing_air_c(time_s):
    """Out of the chiller, into a hot kitchen, back, and out again."""
    return (22.0, 35.0, 5.0, 5.0, 18.0)[int(time_s / 3000) % 5]


def settings_of(portion):
    """The shape and size alone, as a user who knows nothing else gives them."""
    sizes = {
        "cylinder": {"size": portion.size_m, "height": portion.height_m},
        "box": {"size": portion.size_m, "height": portion.height_m, "length": portion.length_m},
        "slab": {"size": portion.height_m},
        "sphere": {"size": portion.size_m},
    }
    return {"shape": portion.shape} | sizes[portion.shape]


def known_settings_of(portion):
    return settings_of(portion) | {
        "conductivity": portion.conductivity_w_per_m_k,
        "density": 1000,
        "specific_heat": portion.heat_capacity_j_per_m3_k / 1000,
        "h": portion.h_w_per_m2_k,
        "tray_h": portion.tray_h_w_per_m2_k,
    }


def exposure(portion, air_c, times_s, initial_c=6.0, points_mm=(), noise_k=0.05, cells=8):
    """A sample at each time. `air_c` is a function of time; `points_mm` adds mapped points."""
    food, noise, samples, last_s = StoredFood(portion, initial_c, cells), random.Random(1), [], 0
    for time_s in times_s:
        food.expose(air_c((last_s + time_s) / 2), time_s - last_s)
        true_c = {"top": food.top_c, "bottom": food.bottom_c, "tray": food.tray_c}
        true_c["air"] = air_c(time_s)
        true_c |= {f"r{r}_z{z}": food.at(r / 1e3, 0, z / 1e3) for r, z in points_mm}
        read_c = {name: value + noise.gauss(0, noise_k) for name, value in true_c.items()}
        extremes_c = max(food.field_c), min(food.field_c)
        samples.append(Sample(time_s, read_c, food.core_c, *extremes_c, food.mean_c))
        last_s = time_s
    return samples


def replay(item, samples):
    estimator, readings, last_s = Estimator(item), [], 0
    for sample in samples:
        sample_c = [sample.sensors_c[name] for name in item.channels]
        readings.append(estimator.step(sample.time_s - last_s, *sample_c))
        last_s = sample.time_s
    return readings


def write_log(path, samples, names):
    rows = [["time_s", *(f"{name}_c" for name in names)]]
    rows += [[f"{s.time_s:g}", *(f"{s.sensors_c[name]:.2f}" for name in names)] for s in samples]
    path.write_text("".join(",".join(row) + "\n" for row in rows))
    return path


def series_core(shape, time_s):
    """What is left at the core of a difference of 1 K: a product of series (Carslaw and Jaeger).

    The food is 50 mm wide, 40 mm high and, if a box, 80 mm long, with `BIOT_PER_M` all round.
    """
    factors = {
        "cylinder": [("cylinder", 0.025), ("slab", 0.02)],
        "box": [("slab", 0.025), ("slab", 0.04), ("slab", 0.02)],
        "slab": [("slab", 0.02)],
        "sphere": [("sphere", 0.025)],
    }
    return math.prod(
        sum(
            SHAPES[name].amplitudes(root)[0]
            * math.exp(-((root / half_m) ** 2) * DIFFUSIVITY * time_s)
            for root in SHAPES[name].eigenvalues(BIOT_PER_M * half_m, 20)
        )
        for name, half_m in factors[shape]
    )
