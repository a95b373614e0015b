import re

import pytest


@pytest.mark.scenario
def test_each_verdict_stands_beside_the_truth(corecast):
    done = corecast("demo", "handheld", "--once")
    checks = re.findall(r"(?m)^(PASS|FAIL|RETRY) .* truly +(\S+) °C", done.out)
    assert done.status == 0
    assert {word for word, _ in checks} == {"PASS", "FAIL", "RETRY"}
    assert re.search(r"(?m)^FAIL .* thawing$", done.out)
    for story, reason in (
        ("lift", "lifted"),
        ("5 mm of packaging", "too thick"),
        ("block", "warm"),
    ):
        assert re.search(f"(?m)^RETRY .*{story}\n .*{reason}", done.out)
    assert all(
        (float(true_c) < -18) == (word == "PASS") for word, true_c in checks if word != "RETRY"
    )
