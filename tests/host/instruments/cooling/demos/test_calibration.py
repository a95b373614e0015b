import re

import pytest


@pytest.mark.scenario
def test_the_error_falls_after_the_push(corecast):
    shown = corecast("demo", "calibration", "--once")
    assert shown.status == 0, shown.err
    before_k, after_k = map(float, re.findall(r"([\d.]+) K (?:before|after)", shown.out))
    assert before_k > 5
    assert after_k < 1
