"""Surface curves from the finite-volume bench, and the settings that describe them truly."""

import math
import random

import numpy as np

from hardware.simulated.cooling import Product, cook_and_cool

CHORIZO = Product("cylinder", 0.037, 0.423, 1003.0, 3362.0, 18.0, 16.2, oven_c=107.0)
WET_CHORIZO = CHORIZO._replace(h_w_per_m2_k=11.0, emissivity=0.95, wet=0.2)


def settings_of(product, **changes):
    table = {
        "shape": product.shape,
        "size": product.size_m,
        "conductivity": product.conductivity_w_per_m_k,
        "density": product.density_kg_per_m3,
        "specific_heat": product.specific_heat_j_per_kg_k,
        "ambient": product.ambient_c,
        "h": product.h_w_per_m2_k,
        "emissivity": product.emissivity or None,
        "wet": product.wet,
        "oven": product.oven_c,
        "initial": product.initial_c,
        "limit": 71,
    }
    return {name: value for name, value in (table | changes).items() if value is not None}


def flags_of(product, **changes):
    table = settings_of(product, **changes)
    return [f"--{name.replace('_', '-')}={value}" for name, value in table.items()]


def surface_curve(product, core_c, lag_s=8.0, duration_s=45.0, noise_k=0.0, seed=0):
    """Ages and surface temperatures at 4 Hz."""
    history = cook_and_cool(product, core_c, lag_s + duration_s)
    noise = random.Random(seed)
    ages_s = [lag_s + step / 4 for step in range(round(duration_s * 4))]
    return ages_s, [history.surface_c(age_s) + noise.gauss(0, noise_k) for age_s in ages_s]


def wander(chance, count, deviation_k, samples_alike):
    """Noise whose correlation falls by a factor of e over so many samples."""
    kept, values_k = math.exp(-1 / samples_alike), [chance.gauss(0, deviation_k)]
    while len(values_k) < count:
        values_k.append(kept * values_k[-1] + chance.gauss(0, deviation_k * math.sqrt(1 - kept**2)))
    return np.array(values_k)


def write_curve(path, ages_s, surface_c):
    rows = (f"{age - ages_s[0]:g},{at:.2f}\n" for age, at in zip(ages_s, surface_c, strict=True))
    path.write_text("time_s,surface_c\n" + "".join(rows))
    return path


def write_probed_run(path, product, core_c, duration_s=600, seed=0, offset_k=0.0):
    history, noise = cook_and_cool(product, core_c, duration_s), random.Random(seed)
    rows = (
        f"{age},{history.surface_c(age) + offset_k + noise.gauss(0, 0.15):.2f},"
        f"{history.core_c(age) + noise.gauss(0, 0.05):.2f}\n"
        for age in range(duration_s)
    )
    path.write_text("time_s,surface_c,core_c\n" + "".join(rows))
    return path
