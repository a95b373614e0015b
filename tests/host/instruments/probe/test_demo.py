import re

import pytest


def test_each_result_stands_beside_the_truth(corecast):
    done = corecast("demo", "prober", "--once")
    sound = re.findall(r"(?m)^PASS +(\S+) W/mK .* truly (\S+)", done.out)
    assert done.status == 0
    assert len(sound) == 4
    assert all(float(found) == pytest.approx(float(true), rel=0.02) for found, true in sound)
    for words in ("levels off early", "temperature limit", "sensor fault", "The heater is off."):
        assert words in done.out
