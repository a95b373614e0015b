import random

import pytest

from host.records.agreement import READS_HIGH, READS_LOW, SCATTERS, drift
from host.records.rows import Filter
from host.records.store import Store
from tests.helpers.payloads import STREAM, arrive, result, taught_result


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("CORECAST_DATABASE", str(tmp_path / "db"))
    with Store(tmp_path / "db") as store:
        arrive(store, map(result, range(1, 31)))
        yield store


@pytest.fixture
def probe(corecast, store):
    return lambda number, *words: corecast("verify", f"{STREAM}-{number}", "--probe", *words)


def test_bias_scatter_and_coverage(corecast, probe):
    for number, reading in enumerate(["47", "73", "74C", "167F"], 1):
        probe(number, reading)
    assert "outside the interval" in probe(1, "72").out  # Corrects the 47.
    (found,) = corecast("verify", "--json").json()["devices"]
    # The errors are 2, 1, 0 and -1 K, and Student's t for 3 degrees of freedom is 3.182.
    figures = [found[key] for key in ("checks", "bias_k", "scatter_k", "bias_u95_k", "coverage")]
    assert figures == pytest.approx([4, 0.5, 1.291, 3.182 * 1.291 / 2, 0.75], abs=1e-3)
    report = corecast("verify", "--device", "line-2").out
    assert "bias +0.50 ± 2.05 K, scatter 1.29 K, 75 % within" in report
    assert f"{STREAM}-30 " in report


def test_one_alert_an_episode(probe, store):
    readings = [72] * 4 + [74] * 12 + [76] * 3
    outcomes = [probe(number, reading).out for number, reading in enumerate(readings, 1)]
    assert [number for number, out in enumerate(outcomes, 1) if "ALERT" in out] == [2, 18]
    assert ["DRIFT" in outcomes[index] for index in (0, 3, 15)] == [False, True, False]
    assert [each.fields["drift"] for each in store.each(Filter("alert"))] == [READS_HIGH, READS_LOW]


def test_a_new_revision_starts_afresh(probe, store):
    arrive(store, [result(40, revision=2)])
    probe(1, 70)
    devices = probe(40, 70, "--json").json()["devices"]
    assert [(each["revision"], each["drift"]) for each in devices] == [(1, None), (2, None)]


def test_a_wrong_pass_is_called_out_hot_or_frozen(probe, store):
    arrive(store, [result(40, core_c=-21.0, limit_c=-18.0)])
    cases = [(1, "70.5"), (2, "79"), (40, "-17"), (40, "-25")]
    assert ["WARNING" in probe(*case).out for case in cases] == [True, False, True, False]


def test_against_the_peak(probe):
    assert probe(1, 76, "--against", "peak", "--json").json()["verification"]["error_k"] == 0.5


def test_a_taught_product_is_held_to_what_its_cold_spot_reached(corecast, probe, store):
    arrive(store, [taught_result(40, reached_c=None, verdict="uncertain"), taught_result(41)])
    check = probe(41, 70, "--json").json()["verification"]
    figures = [check[key] for key in ("quantity", "error_k", "estimate_u95_k", "refutes_pass")]
    assert figures == ["reached_c", 7, 2, True]
    assert "cold spot 50 s after the oven" in probe(41, 76, "--against", "reached").out
    listing = corecast("verify", "--device", "line-2").out
    assert "reached 77.0 ± 2.0 °C at 50 s, limit 71.0 °C" in listing
    assert "core 74.0 ± 1.0 °C, limit 71.0 °C" in listing
    assert "cold spot 50 s after the oven" in listing
    assert "has no reached_c" in probe(40, 76).refusal()
    assert "has no peak_core_c" in probe(41, 76, "--against", "peak").refusal()
    assert "only a taught product" in probe(1, 76, "--against", "reached").refusal()


def test_refusals_store_nothing(corecast, probe, store, tmp_path):
    arrive(store, [result(40, core_c=None), result(41, core_c=3.0), result(2, "line-3")])
    assert "no result has the id" in probe(99, 72).refusal()
    assert "has no core_c" in probe(40, 72).refusal()
    assert "looks like °F" in probe(41, 38).refusal()
    assert "check the value and its unit" in probe(1, 165).refusal()
    assert "give --device" in probe(2, 72).refusal()
    assert "go together" in corecast("verify", "--probe", 72).refusal()
    assert "no records at" in corecast("verify", "--database", tmp_path / "typo").refusal()
    assert store.verifications() == []


def test_drift_is_seldom_false_and_soon_found():
    noise = random.Random(1)

    def alarms(mean, spread):
        return sum(bool(drift(noise.gauss(mean, spread) for _ in range(20))) for _ in range(400))

    assert alarms(0.0, 1.0) < 20
    assert alarms(1.0, 1.0) > 340
    assert alarms(0.0, 3.0) > 380
    assert drift([0.0, 50.0, 0.0]) is None
    assert drift([2.5, -2.5, 2.5]) == SCATTERS


@pytest.mark.parametrize(
    ("instrument", "core_c", "limit_c", "reading", "refutes", "warns"),
    [
        ("monitor", 3.0, None, "12C", True, True),
        ("monitor", 3.0, None, "4C", False, False),
        ("monitor", 3.0, None, "0C", False, False),
        ("monitor", 62.0, None, "50C", True, True),
        ("station", 74.0, None, "72C", True, True),
        ("station", 74.0, None, "79C", False, False),
        ("station", 74.0, 71.0, "72C", False, True),
        ("handheld", -24.0, -18.0, "-20C", False, True),
    ],
)
def test_a_pass_is_doubted_outside_its_interval_on_an_unsafe_side(
    probe, store, instrument, core_c, limit_c, reading, refutes, warns
):
    given = {"instrument": instrument, "core_c": core_c, "limit_c": limit_c}
    arrive(store, [result(40, **given), result(41, **given, verdict="fail")])
    assert probe(40, reading, "--json").json()["verification"]["refutes_pass"] == refutes
    assert ["WARNING" in probe(number, reading).out for number in (40, 41)] == [warns, False]


def test_the_list_has_half_widths_and_what_each_verdict_rests_on(corecast, probe, store):
    pack = {"core_c": -27.1, "core_u95_k": 27.1, "warmest_c": -5.1, "warmest_u95_k": 5.1}
    arrive(store, [result(40, instrument="handheld", verdict="fail", limit_c=-18.0, **pack)])
    arrive(store, [result(41, instrument="monitor", core_c=3.0, limit_c=None)])
    listed = corecast("verify", "--device", "line-2").out
    assert "fail       warmest -5.1 ± 5.1 °C, limit -18.0 °C; core -27.1 ± 27.1 °C" in listed
    assert "pass       on the lot's history; core 3.0 ± 1.0 °C" in listed
    assert "pass       core 74.0 ± 1.0 °C, limit 71.0 °C" in listed
    assert "a monitor gives no peak" in probe(41, "3C", "--against", "peak").refusal()


def test_a_prober_is_sent_to_a_reference_material(corecast, probe, store):
    arrive(store, [result(40, "lab", instrument="prober", core_c=None, core_u95_k=None)])
    assert "reference material" in corecast("verify", "--device", "lab").out
    assert "reference material" in probe(40, "20C").refusal()
