"""The prober: foods of unknown conductivity and diffusivity, by each of its probes."""

import random
from dataclasses import replace
from functools import cache

import numpy as np

from host.instruments.probe.calibration import calibrate
from host.instruments.probe.design import Material
from host.instruments.probe.simulator import Simulator
from shared_models.probe import Calibration, Estimator, read_probe
from tests.helpers import point_records, simple_probes
from tests.helpers.point_records import NOISE_K, POWER_W, PUBLISHED
from tests.validation.study import (
    Answer,
    Case,
    Ladder,
    Quantity,
    Setup,
    Study,
    Tolerance,
    draw,
    rows_of,
    trials,
)

CONDUCTIVITIES, CAPACITIES, CONTACTS = (0.2, 0.62), (2.0e6, 4.2e6), (1e-5, 2e-3)
SKIN_CAPACITIES, SKIN_CONTACTS = (50.0, 900.0), (3e-5, 5e-4)
PROBES = 8
_POINT_S, _READINGS = 350.0, 350
_PHYSICAL = ("conductivity", "contact", "reach_m", "spreading")
_KINDS = {
    "Sphere": "sphere",
    "Needle": "needle",
    "Two needles": "two",
    "Plane": "plane",
    "Disc": "disc",
    "Disc, at its centre": "centre",
    "Disc, at depth": "depth",
}
_STEEL_W_PER_M_K = 15.0
_QUANTITIES = (Quantity("conductivity", "%", 5.0), Quantity("diffusivity", "%", 10.0))

# How a point probe is built unlike its design.
_BUILD = {
    "sensor": Tolerance("", 0.2),
    "conductivity": Tolerance("", 0.08),
    "capacity": Tolerance("", 0.06),
    "wire": Tolerance("", 0.04),
}
_TOLERANCES = {
    "power": Tolerance("Power ±{:.1%}", 0.005),
    "drift": Tolerance("Baseline's drift ±{:g} K", 0.01),
}
_BEYOND = (
    Ladder("Power {:+.0%}", "power", (0.03,)),
    Ladder("Baseline's drift {:+g} K", "drift", (0.1,)),
    Ladder("Size: a wall {:g} m from the heater", "reach_m", (0.006,)),
)
_RADIUS = (Ladder("Heater's size {:+.0%}", "radius", (0.05,)),)
_SPACING = (Ladder("Sensor's distance {:+.0%}", "distance", (0.05,)),)
_SPREADING = (Ladder("The disc spreads heat as {:g} m of steel", "spreading", (1e-4,)),)
_EXTREMES = (
    Ladder("Wetness: a dry food, of {:g} W/mK", "conductivity", (0.07,)),
    Ladder("Contact of {:g} m²K/W", "contact", (1e-5, 0.01)),
    Ladder("Heated for {:.0%} of the usual time", "share", (0.25,)),
)


def case(setup, trial):
    off, chance, kind = trial.off, trial.chance, _KINDS.get(setup.name, "point")
    probe = trial.body % PROBES if setup.calibrated else trial.body
    physical = {key: off[key] for key in _PHYSICAL if key in off}
    food, rise_k = solve(kind, probe, trial.body, **physical)
    table, end_s = simple_probes.PROBES.get(kind, ({"power": POWER_W}, _POINT_S))
    if "radius" in off:
        table = table | {"radius": table["radius"] / (1 + off["radius"])}
    if "distance" in off:
        table = table | {
            key: table[key] / (1 + off["distance"]) for key in ("spacing", "depth") if key in table
        }
    shares = np.arange(1, _READINGS + 1) / _READINGS
    times_s = (end_s * off.get("share", 1.0) * shares).tolist()
    read_k = [
        chance.gauss((1 + off["power"]) * rise_k(time_s) + off["drift"] * share, NOISE_K)
        for time_s, share in zip(times_s, shares.tolist(), strict=True)
    ]
    calibration = _calibration(probe) if setup.calibrated else None
    ours = Estimator(read_probe(table, calibration)).estimate(times_s, read_k)
    names = [quantity.name for quantity in setup.quantities or _QUANTITIES]
    if _is_distant(table):  # The report has no formula for these.
        return Case(answer_of(ours, food, names), None)
    probe = read_probe(table | {"method": "paper"}, calibration)
    paper = answer_of(Estimator(probe).estimate(times_s, read_k), food, names)
    return Case(answer_of(ours, food, names), paper._replace(half_widths=()))


def answer(name, index):
    """Ours for one case of a set-up's first row, so that a test can keep what it showed."""
    (setup,) = (each for each in STUDY.setups if each.name == name)
    *_, trial = trials(STUDY, setup, next(rows_of(setup)), index + 1)
    return case(setup, trial).ours


def _is_distant(table):
    return "spacing" in table or "depth" in table


def answer_of(result, food, names):
    k, capacity = food
    truths = {"conductivity": k, "diffusivity": k / capacity, "effusivity": (k * capacity) ** 0.5}
    errors, half_widths = [], []
    for name in names:
        truth = truths[name]
        value, u95 = result.values.get(name), result.u95.get(name)
        errors.append(None if value is None else 100 * (value / truth - 1))
        half_widths.append(None if u95 is None else 100 * u95 / truth)
    return Answer(result.verdict, tuple(errors), tuple(half_widths))


def _spread_evenly_in_log(chance, span):
    return span[0] * (span[1] / span[0]) ** chance.random()


@cache
def solve(kind, probe, body, conductivity=None, contact=None, reach_m=None, spreading=None):
    """The food, and the probe's rise in it against time."""
    chance = random.Random(f"sample {body}")
    food = Material(chance.uniform(*CONDUCTIVITIES), chance.uniform(*CAPACITIES))
    if conductivity:  # Dried, a food loses heat capacity as it does conductivity.
        food = Material(conductivity, conductivity / food.diffusivity_m2_per_s * 1.5)
    if kind == "point":
        contact = contact or _spread_evenly_in_log(chance, CONTACTS)
        design = _as_built(probe)
        design = replace(design, sample_radius_m=reach_m or design.sample_radius_m)
        response = Simulator(design).response(food, contact)
        return food, lambda time_s: float(response.rise_k(time_s, POWER_W))
    flaws = {
        "capacity_j_per_m2_k": _spread_evenly_in_log(chance, SKIN_CAPACITIES),
        "contact_m2k_per_w": contact or _spread_evenly_in_log(chance, SKIN_CONTACTS),
    } | ({"reach_m": reach_m} if reach_m else {})
    if spreading:
        flaws["spreading_w_per_k"] = _STEEL_W_PER_M_K * spreading
    diffusivity = food.diffusivity_m2_per_s
    return food, simple_probes.response(kind, food.conductivity_w_per_m_k, diffusivity, **flaws)


def _as_built(probe):
    off, filler = draw(_BUILD, f"probe {probe}"), PUBLISHED.materials["filler"]
    filler = Material(filler[0] * (1 + off["conductivity"]), filler[1] * (1 + off["capacity"]))
    return replace(
        PUBLISHED,
        sensor_m=PUBLISHED.sensor_m * (1 + off["sensor"]),
        wire_radius_m=PUBLISHED.wire_radius_m * (1 + off["wire"]),
        materials={**PUBLISHED.materials, "filler": filler},
    )


@cache
def _calibration(probe):
    references = point_records.references(_as_built(probe), seed=10 * probe)
    return Calibration(calibrate(PUBLISHED, read_probe({"power": POWER_W}), references, 0.01))


def _simple(name):
    kind = _KINDS[name]
    table, end_s = simple_probes.PROBES[kind]
    sizes = [key for key in ("radius", "spacing", "depth") if key in table]
    about = (
        f"Of {' and '.join(f'{key} {1e3 * table[key]:g} mm' for key in sizes)}, heated for {end_s} "
        f"s. The heater stores {SKIN_CAPACITIES[0]:g} to {SKIN_CAPACITIES[1]:g} J/m²K behind a "
        f"contact of {SKIN_CONTACTS[0]:g} to {SKIN_CONTACTS[1]:g} m²K/W, and is told neither."
    )
    beyond = _BEYOND + (_SPACING if _is_distant(table) else _RADIUS)
    if table["kind"].startswith("disc"):
        beyond += _SPREADING
    quantities = (Quantity("effusivity", "%", 5.0),) if kind == "plane" else ()
    return Setup(name, about, _TOLERANCES, beyond, _EXTREMES, 1000, 10, quantities=quantities)


STUDY = Study(
    "Prober: the thermal probes",
    f"Foods conduct {CONDUCTIVITIES[0]:g} to {CONDUCTIVITIES[1]:g} W/mK and store "
    f"{CAPACITIES[0] / 1e6:g} to {CAPACITIES[1] / 1e6:g} MJ/m³K. The readings have "
    f"{NOISE_K * 1e3:g} mK of noise. There is no limit: a `pass` says that the figures are sound.",
    "A wrong power or heater's size, or a steady drift, gives nearly the curve of another food. "
    "The point probe's records come from the simulator that also made its table, so they test the "
    "fit and the calibration, not that simulator. The plane has no edge, and a sensor away from "
    "its heater has no mass. Composition is not simulated. Air speed and the food's shape do not "
    "reach a buried heater. The short rows show only gross faults.",
    _QUANTITIES,
    (
        Setup(
            "Point, uncalibrated",
            "Each sample has its own probe, a little unlike the design in sensor, filler and wire, "
            f"behind contacts of {CONTACTS[0]:g} to {CONTACTS[1]:g} m²K/W.",
            _TOLERANCES,
            _BEYOND,
            _EXTREMES,
            cases=1000,
            row_cases=16,
        ),
        Setup(
            "Point, calibrated",
            f"{PROBES} of those probes, each calibrated in glycerol and agar.",
            _TOLERANCES,
            _BEYOND,
            _EXTREMES,
            cases=1000,
            row_cases=16,
            calibrated=True,
        ),
        *map(_simple, _KINDS),
    ),
    case,
    draws=2,
    has_limit=False,
)
