"""A probe's reading is held first against the limit, and a likely slip is questioned."""

import json

import pytest

from host.records import findings
from host.records.parsing import parse_message
from host.records.verification import compare
from tests.helpers.payloads import NOON, result, taught_result

PACK = {"instrument": "handheld", "core_c": -17.5, "limit_c": -18.0}
CHILLED = {"instrument": "monitor", "core_c": 4.6, "limit_c": None}
CHILLED["reasons"] = "The cold-holding rule has been kept."


def probed(fields, probe_c):
    (record,) = parse_message("corecast/v1/line-2/result", json.dumps(fields).encode(), NOON)
    return record, compare(record, None, probe_c, 0.5, None)


@pytest.mark.parametrize("verdict", ["pass", "fail", "uncertain"])
@pytest.mark.parametrize(
    ("fields", "probe_c", "words"),
    [
        (result(1, core_c=70.5), 70.4, "70.4 °C, below the limit of 71.0 °C. Hold"),
        (taught_result(1, reached_c=71.5), 70.0, "70.0 °C, below the limit of 71.0 °C. Hold"),
        (result(1, **PACK), -17.4, "-17.4 °C, above the limit of -18.0 °C. Hold"),
        (result(1, **CHILLED), 5.4, "5.4 °C, above the limit of 5.0 °C. Hold"),
    ],
)
def test_agreeing_with_the_estimate_does_not_excuse_a_missed_limit(fields, probe_c, words, verdict):
    found = findings.of(*probed(fields | {"verdict": verdict}, probe_c))
    assert (found.outcome, found.meets_limit) == ("fail", False)
    assert found.warning.startswith(f"The probe read {words}")
    assert found.refutes_pass == (verdict == "pass")


@pytest.mark.parametrize(
    ("verdict", "outcome"), [("pass", "pass"), ("uncertain", "pass"), ("fail", "uncertain")]
)
def test_a_reading_at_the_limit_meets_it_but_does_not_clear_a_failure(verdict, outcome):
    fields = result(1, core_c=74.2, limit_c=73.9, verdict=verdict)
    found = findings.of(*probed(fields, (165.0 - 32) / 1.8))
    assert (found.outcome, found.meets_limit, found.warning) == (outcome, True, None)


@pytest.mark.parametrize(
    ("fields", "probe_c", "words"),
    [
        (result(1), 138.0, "°F taken for °C"),
        (result(1), (73 - 32) / 1.8, "°C taken for °F"),
        (result(1), 7.4, "the food misses its limit: hold it"),
        (result(1), 112.0, "check the number"),
        (result(1, **PACK), 18.0, "wrong sign"),
        (result(1, **PACK), 0.0, "°F taken for °C"),
        (result(1, **CHILLED), 39.0, "°F taken for °C"),
    ],
)
def test_a_likely_slip_is_questioned(fields, probe_c, words):
    assert words in findings.question(*probed(fields, probe_c))


def test_a_reading_that_is_only_bad_news_is_not_questioned():
    assert not any(findings.question(*probed(result(1), probe_c)) for probe_c in range(40, 100))
