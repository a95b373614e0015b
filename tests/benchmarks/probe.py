"""The point probe: a 350 s simulation, a device's fit, and calibrating a user's own design."""

import time

from host.calibration.probe import calibrate
from host.probe.design import design_from
from shared_models.probe import Calibration, Estimator, read_probe
from tests.point_records import AS_BUILT, MEAT, POWER_W, STARCH, as_built_set, record, references

AT_MOST = {"probe_simulation_s": 1, "probe_fit_s": 0.5, "probe_calibration_s": 60}


def measure():
    probe = read_probe({"power": POWER_W}, Calibration(as_built_set()))
    records = [record(food, h, AS_BUILT) for food in (MEAT, STARCH) for h in (1e5, 150)]
    own = design_from({"probe_radius": "1.2mm"})
    return {
        "probe_simulation_s": _seconds(record, MEAT),
        "probe_fit_s": max(_seconds(Estimator(probe).estimate, *each) for each in records),
        "probe_calibration_s": _seconds(calibrate, own, probe, references(own), 0.01),
    }


def _seconds(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start
