"""What every estimator does with a value that is no number, as docs/api.md promises."""

import json
import math

import pytest

from hardware.simulated.slab import LEAN_MEAT, Slab
from shared_models import cooling, freezer, probe
from tests.helpers.cooling_records import CHORIZO, settings_of, surface_curve
from tests.helpers.presses import press

NO_NUMBERS = [None, "", "21.5", math.nan, math.inf, -math.inf, 10**400]
TIMES_S = [0.1 * (at + 1) for at in range(600)]
PACK = freezer.Estimator(freezer.read_pack({"food": "beef", "size": "60mm"}))
LINE = cooling.Estimator(cooling.read_line(settings_of(CHORIZO)))
ESTIMATES = {
    "cooling": LINE.estimate,
    "freezer": lambda *record: PACK.estimate(*record, -28.0),
    "probe": probe.Estimator(probe.read_probe({"kind": "point", "power": "100mW"})).estimate,
}


def assert_uncertain(result, why):
    assert result.verdict == "uncertain"
    assert why in " ".join(result.reasons)
    json.dumps(result.as_dict(), allow_nan=False)


@pytest.mark.parametrize("method", ESTIMATES)
@pytest.mark.parametrize("column", [0, 1], ids=["time", "reading"])
def test_a_record_with_one_is_uncertain(method, column):
    for value in NO_NUMBERS:
        record = [list(TIMES_S), [math.sqrt(time_s) for time_s in TIMES_S]]
        record[column][77] = value
        why = "the clock" if (method, column) == ("probe", 0) else "number"
        assert_uncertain(ESTIMATES[method](*record), why)


def test_so_is_a_press_without_the_blocks_temperature():
    record = press(Slab(LEAN_MEAT, 0.06, -25.0), -28.0)
    for value in NO_NUMBERS:
        assert_uncertain(PACK.estimate(record.times_s, record.signal_v, value), "thermometer")


def test_an_items_size_that_is_no_length_is_refused():
    curve = surface_curve(CHORIZO, 85.0)
    for size_m in (0.0, -0.03, math.nan, math.inf, "30mm"):
        result = LINE.estimate(*curve, size_m=size_m, size_u95_m=0.0)
        assert_uncertain(result, "size is zero, negative")
        assert result.core_c is None
