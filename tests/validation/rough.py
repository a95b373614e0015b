"""Records as real loggers give them: python -m tests.validation.rough [probe|freezer|storage]...

The foods are those of the other studies. Each line is one kind of imperfection.
"""

import sys
from functools import cache

import numpy as np

from shared_models import freezer as freezers
from shared_models import probe as probes
from shared_models import storage as stores
from tests.helpers import storage_records
from tests.helpers.freezer_records import NOISE_V, meat_settings
from tests.helpers.imperfections import imperfect
from tests.helpers.point_records import NOISE_K, POWER_W
from tests.helpers.simple_probes import PROBES
from tests.validation import freezer as packs
from tests.validation import probe as samples
from tests.validation import tally
from tests.validation.study import Answer, Case, error

FLAWS = ("white", "filtered", "wander", "ripple", "steps", "lag", "spike", "uneven", "drift")
_PROBE_K, _FREEZER_V, _STORAGE_K = 0.015, 2e-4, 0.17
_READINGS = 350


def probe(kind, flaws, body):
    """With `late`, time 0 is up to one reading after the heater went on."""
    rng, (table, end_s) = np.random.default_rng(body), PROBES.get(kind, ({"power": POWER_W}, 350))
    food, rise_k = samples.solve(kind, body, body)
    times_s = end_s * np.arange(1, _READINGS + 1) / _READINGS
    late_s = rng.uniform(0, times_s[0]) * ("late" in flaws)
    true_k = [rise_k(time_s + late_s) for time_s in times_s]
    record = _kept(flaws, rng, times_s, imperfect(flaws, rng, times_s, true_k, _PROBE_K, NOISE_K))
    result = probes.Estimator(probes.read_probe(table)).estimate(*record)
    return samples.answer_of(result, food, ["conductivity"])


def freezer(flaws, body):
    """A calibrated sensor on a measured food. With `slip`, 2 to 10 % of the signal is lost."""
    rng, (pack, air_c, record, _) = np.random.default_rng(body), packs.solve(body, "slab")
    times_s, true_v = np.array(record.times_s), np.array(record.signal_v)
    if "slip" in flaws:
        ages = np.maximum(times_s - rng.uniform(10, 50), 0) / rng.uniform(2, 15)
        true_v *= 1 + rng.uniform(0.02, 0.1) * np.expm1(-ages)
    read = _kept(flaws, rng, times_s, imperfect(flaws, rng, times_s, true_v, _FREEZER_V, NOISE_V))
    table = meat_settings(pack) | {"shape": "slab", "air": air_c, "leads": "checked"}
    estimator = freezers.Estimator(freezers.read_pack(table, None, packs.calibration()))
    result = estimator.estimate(*read, record.reference_c)
    errors = (error(result.warmest_c, pack.warmest_c),)
    ours = Answer(result.verdict, errors, (result.warmest_u95_k,))
    return Case(ours, None, packs.LIMIT_C - pack.warmest_c)


def storage(sensors, flaws, seed):
    """An answer for the warmest point at each reading of a sausage in changing air."""
    rng, truths = np.random.default_rng(seed), _exposure()
    item = stores.read_item(
        storage_records.settings_of(storage_records.SAUSAGE) | {"sensors": sensors}
    )
    times_s, columns = [true.time_s for true in truths], []
    for name in item.channels:
        true_c = [true.sensors_c[name] for true in truths]
        columns.append(imperfect(flaws, rng, times_s, true_c, _STORAGE_K, 0.05, true_c[0]))
    estimator, last_s = stores.Estimator(item), 0.0
    for at, *sample_c in zip(*_kept(flaws, rng, np.arange(len(truths)), *columns), strict=True):
        reading, last_s = estimator.step(times_s[at] - last_s, *sample_c), times_s[at]
        miss_k = reading.warmest_c - truths[at].warmest_c if reading.known else None
        yield Answer("", (miss_k,), (reading.u95_k,))


@cache
def _exposure():
    air_c, times_s = storage_records.changing_air_c, range(0, 14400, 30)
    return storage_records.exposure(storage_records.SAUSAGE, air_c, times_s, noise_k=0)


def _kept(flaws, rng, *columns):
    """With `uneven`, half of the readings are lost."""
    kept = (rng.random(len(columns[0])) < 0.5) | ("uneven" not in flaws)
    return [column[kept].tolist() for column in columns]


def _rows(method):
    if method == "probe":
        for kind in ("needle", "sphere", "point"):
            for flaws in (*FLAWS, "late"):
                yield kind, flaws, [Case(probe(kind, flaws, body), None) for body in range(20)]
    elif method == "freezer":
        for flaws in (*FLAWS, "slip", "slip+wander"):
            yield method, flaws, [freezer(flaws, body) for body in range(100)]
    else:
        for sensors in ("top+bottom", "top"):
            for flaws in FLAWS:
                answers = [each for seed in range(5) for each in storage(sensors, flaws, seed)]
                yield sensors, flaws, [Case(answer, None) for answer in answers]


def main(methods):
    for method in methods:
        for name, flaws, cases in _rows(method):
            counted = tally.tally(cases)
            ours, safe = counted["ours"], counted["cases"] - counted["unsafe"]
            line = f"{name:11}{flaws:12}{counted['cases']} cases"
            if found := ours["quantities"][0]:
                line += ", {figures} figures, {covered} covered".format(**found)
                line += ", error {rms:.1f}, ± {half_width:.1f}".format(**found)
            if method == "freezer":
                passed = safe - ours["safe_uncertain"] - ours["safe_failed"]
                line += f", {passed} of {safe} safe passed, {ours['unsafe_passes']} unsafe passed"
            print(line, flush=True)


if __name__ == "__main__":
    known = ("probe", "freezer", "storage")
    sys.exit(main(sys.argv[1:] or known) if set(sys.argv[1:]) <= set(known) else __doc__)
