"""Simple probes' records, from finite volumes and the time-domain forms of the MAFF report."""

import math
import random

import numpy as np
from scipy import integrate, special

from hardware.simulated.probe import HeaterInFood, StepResponse
from shared_models.probe import Estimator, read_probe
from tests.helpers.discs import disc_rise

# Each probe's settings, and how long it heats.
PROBES = {
    "plane": ({"kind": "plane", "radius": 0.01, "power": 0.2}, 30),
    "sphere": ({"kind": "sphere", "radius": 1.5e-3, "power": 0.04}, 30),
    "disc": ({"kind": "disc", "radius": 3e-3, "power": 0.03}, 80),
    "centre": ({"kind": "disc-centre", "radius": 3e-3, "power": 0.03}, 80),
    "depth": ({"kind": "disc-centre", "radius": 3e-3, "depth": 2e-3, "power": 0.06}, 80),
    "needle": ({"kind": "needle", "radius": 6e-4, "length": 0.04, "power": 0.2}, 60),
    "two": (
        {"kind": "two-needles", "radius": 3e-4, "length": 0.06, "spacing": 5e-3, "power": 1.0},
        150,
    ),
}


def response(name, k=0.48, alpha=1.3e-7, **flaws):
    """The rise against time. `flaws` are a `HeaterInFood`'s, or a disc's `spreading_w_per_k`."""
    settings = PROBES[name][0]
    a, kind = settings["radius"], settings["kind"].replace("two-needles", "needle")
    sides = {"sphere": 4 * a, "needle": 2 * settings.get("length", 0)}.get(kind, a)
    flux = settings["power"] / (math.pi * a * sides)
    if kind.startswith("disc") and flaws:
        depth_m = None if kind == "disc" else settings.get("depth", 0.0)
        spreading = flaws.pop("spreading_w_per_k", 0.0)
        body = HeaterInFood(kind, a, k, k / alpha, **flaws)
        return disc_rise(body, settings["power"], depth_m, spreading)
    if kind == "disc":
        return lambda t: flux * a / k * _disc_mean(math.sqrt(alpha * t) / a) if t > 0 else 0.0
    if kind == "disc-centre":
        z = settings.get("depth", 0.0)
        return lambda t: flux / k * _disc_axis(z, a, 2 * math.sqrt(alpha * t)) if t > 0 else 0.0
    beyond_m = settings["spacing"] - a if name == "two" else None
    solved = StepResponse(HeaterInFood(kind, a, k, k / alpha, **flaws), beyond_m)
    return lambda t: flux * solved.at(t)


def record(rise, end_s, noise_k=0.005, seed=0, start_s=0.0):
    noise = random.Random(seed)
    times_s = [end_s * n / 200 for n in range(round(200 * start_s / end_s) + 1, 201)]
    return times_s, [noise.gauss(rise(t), noise_k) for t in times_s]


def estimate(name, curve, **changes):
    return Estimator(read_probe(PROBES[name][0] | changes)).estimate(*curve)


def write_record(path, curve):
    path.write_text("time_s,rise_k\n" + "".join(map("{:.5f},{:.4f}\n".format, *curve)))
    return path


def _disc_axis(z, a, spread):
    """Eq. 19."""
    ierfc = [math.exp(-x * x) / math.sqrt(math.pi) - x * math.erfc(x) for x in
             (z / spread, math.hypot(z, a) / spread)]  # fmt: skip
    return spread * (ierfc[0] - ierfc[1])


def _disc_mean(root_fourier):
    """The Hankel solution, 2∫ J₁(x)²·erf(x√Fo)/x² dx, as its steady value less what is to come."""
    x = np.linspace(1e-9, 6 / root_fourier, 4001)
    to_come = 2 * (special.j1(x) / x) ** 2 * special.erfc(x * root_fourier)
    return 8 / (3 * math.pi) - integrate.simpson(to_come, x=x)
