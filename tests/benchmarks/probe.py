"""The probes: a 350 s simulation, a device's fits, and calibrating a user's own design."""

from functools import partial

from host.instruments.probe.calibration import calibrate
from host.instruments.probe.design import design_from
from shared_models.probe import Calibration, Estimator, read_probe
from tests.benchmarks.tools.timing import cpu_s, race
from tests.helpers import simple_probes
from tests.helpers.point_records import (
    AS_BUILT,
    MEAT,
    POWER_W,
    STARCH,
    as_built_set,
    record,
    references,
)

ABOUT = {
    "probe_simulation_s": "The point probe's 350 s simulation, on the host",
    "probe_fit_s": "A device's fit: the slowest of four records",
    "probe_calibration_s": "Calibrating a point probe of the user's own design, on the host",
    "simple_probe_ideal_s": "A device's fit of a simple probe: the slowest kind",
    "simple_probe_real_s": "The same with the probe's mass and contact",
    "simple_probe_refusal_s": "The same in too small a sample",
}
_FLAWS = {
    "simple_probe_ideal_s": {},
    "simple_probe_real_s": {"capacity_j_per_m2_k": 900, "contact_m2k_per_w": 5e-4},
    "simple_probe_refusal_s": {"reach_m": 2e-3},
}
AT_MOST = {"probe_simulation_s": 1, "probe_fit_s": 0.5, "probe_calibration_s": 60}
AT_MOST |= dict.fromkeys(_FLAWS, 0.5)


def measure():
    probe = read_probe({"power": POWER_W}, Calibration(as_built_set()))
    records = [record(food, h, AS_BUILT) for food in (MEAT, STARCH) for h in (1e5, 150)]
    fits = [partial(Estimator(probe).estimate, *each) for each in records]
    own = design_from({"probe_radius": "1.2mm"})
    return {
        "probe_simulation_s": cpu_s(partial(record, MEAT)),
        "probe_fit_s": max(race(*fits, rounds=3)),
        "probe_calibration_s": cpu_s(partial(calibrate, own, probe, references(own), 0.01)),
    } | {key: _slowest_simple_s(flaws) for key, flaws in _FLAWS.items()}


def _slowest_simple_s(flaws):
    curves = {
        name: simple_probes.record(simple_probes.response(name, **flaws), kind[1])
        for name, kind in simple_probes.PROBES.items()
    }
    return max(race(*(partial(simple_probes.estimate, *each) for each in curves.items()), rounds=3))
