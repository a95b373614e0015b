import math

import pytest

from tests.conftest import ROOT

SAUSAGE = ("--shape", "cylinder", "--size", "50mm", "--height", "40mm")
OWN = """[organisms.slow]
source = "a challenge test"
food = "ham"
unit = "log/day"
range_from = "2C"
range_to = "30C"
t_min = 0
t_max = 45
b = 0.05
"""


@pytest.fixture
def steady(tmp_path):
    def write(t_c, minutes=range(601)):
        rows = [f"{60 * minute},{t_c},{t_c}\n" for minute in minutes]
        (tmp_path / "log.csv").write_text("time_s,top_c,bottom_c\n" + "".join(rows))
        return tmp_path / "log.csv"

    return write


def test_ten_warm_hours(corecast, steady):
    words = ("storage", steady(30), *SAUSAGE, "--organism", "s-aureus")
    told = corecast(*words, "--json").json()
    logistic = -math.log10(math.exp(-10 * 1.1816) + 10 ** (3 - 8.2))
    assert told["log_growth"] == pytest.approx(logistic, abs=0.01)
    assert [each["alert"] for each in told["alerts"]] == ["at_risk", "growth", "toxin"]
    assert told["alerts"][1]["time_s"] == pytest.approx(3600 * 3 * 2.3026 / 1.1816, abs=90)
    outcome = corecast(*words, "--check")
    assert (outcome.status, told["verdict"]) == (1, "fail")
    assert "Toxin may have formed" in outcome.out


def test_chilled_food_is_judged_by_listeria_and_cold_holding(corecast, steady):
    told = corecast("storage", steady(3), *SAUSAGE, "--json", "--check").json()
    assert (told["verdict"], told["organism"], told["alerts"]) == ("pass", "listeria", [])
    assert 2 < told["time_left_s"] / 86400 < 5
    assert corecast("storage", steady(8), *SAUSAGE, "--json").json()["verdict"] == "fail"


def test_a_gap_in_a_cold_log_is_no_pass(corecast, steady):
    log = steady(3, [*range(60), *range(300, 600)])
    told = corecast("storage", log, *SAUSAGE, "--organism", "salmonella", "--json").json()
    assert (told["verdict"], told["log_growth"]) == ("uncertain", pytest.approx(0, abs=0.01))
    assert told["log_growth_high"] > 4 * 0.732


def test_an_own_organism(corecast, steady, tmp_path):
    (tmp_path / "own.toml").write_text(OWN)
    words = ("storage", steady(20), *SAUSAGE, "--foods", tmp_path / "own.toml", "--organism")
    assert corecast(*words, "slow", "--json").json()["log_growth"] == pytest.approx(10 / 24, 1e-3)
    assert "c-perfringens-pork, slow" in corecast(*words, "fast").refusal()


def test_a_log_is_judged_past_a_frost(corecast, tmp_path):
    rows = [f"{300 * at},{t_c},{t_c}\n" for at, t_c in enumerate([3, 1, -2, 3, 12] + [25] * 20)]
    (tmp_path / "log.csv").write_text("time_s,top_c,bottom_c\n" + "".join(rows))
    told = corecast("storage", tmp_path / "log.csv", *SAUSAGE, "--json").json()
    assert (told["verdict"], told["time_s"]) == ("fail", 300)


def test_a_log_is_judged_past_a_dead_sensor(corecast, tmp_path):
    rows = [f"{300 * at},3,3\n" if at < 40 else f"{300 * at},25,\n" for at in range(70)]
    (tmp_path / "log.csv").write_text("time_s,top_c,bottom_c\n" + "".join(rows))
    told = corecast("storage", tmp_path / "log.csv", *SAUSAGE, "--json").json()
    assert told["verdict"] == "fail"
    assert [each["alert"] for each in told["alerts"]] == ["sensor_silent", "rule_broken"]


def test_the_papers_method_gives_no_verdict(corecast, steady, tmp_path):
    runs = [ROOT / "docs/examples" / name for name in ("mapped-15.csv", "mapped-30.csv")]
    corecast("calibrate", "storage", *runs, *SAUSAGE, "--out", tmp_path / "set.json")
    flags = ("--calibration", tmp_path / "set.json", "--method", "paper", "--json")
    told = corecast("storage", steady(4, range(60)), *flags).json()
    assert (told["verdict"], told["alerts"]) == ("uncertain", [])


@pytest.fixture
def judge(corecast, tmp_path):
    """The answer for rows that each start with their minute."""

    def answer(headings, rows, *flags):
        lines = [f"time_min,{headings}", *(",".join(map(str, row)) for row in rows)]
        (tmp_path / "log.csv").write_text("\n".join(lines) + "\n")
        return corecast("storage", tmp_path / "log.csv", *SAUSAGE, *flags, "--json").json()

    return answer


@pytest.mark.parametrize(
    ("cell", "verdict"),
    [(">40.0", "uncertain"), ("HI", "uncertain"), ("Under range", "uncertain"), ("OPEN", "pass")],
)
def test_a_logger_out_of_its_range_is_heard(judge, cell, verdict):
    told = judge("top_c", [(at, cell if 20 <= at < 24 else 2.5) for at in range(60)])
    assert told["verdict"] == verdict


@pytest.mark.parametrize("as_blanks", [True, False])
def test_lost_rows_add_up(judge, as_blanks):
    rows = [(at, 2.5 if at < 120 or at % 12 == 0 else "") for at in range(181)]
    told = judge("top_c", [row for row in rows if as_blanks or row[1]])
    assert (told["verdict"], told["unseen_s"]) == ("uncertain", 3 * 12 * 60)


def test_a_logger_that_slows_down_has_lost_nothing(judge):
    minutes = [*(at / 10 for at in range(300)), *range(30, 300, 10)]
    assert judge("top_c", [(at, 2.5) for at in minutes])["verdict"] == "pass"


@pytest.mark.parametrize(
    ("heading", "reading", "flags", "verdict"),
    [
        ("top", 68, [], "uncertain"),
        ("top", 68, ["--unit=C"], "pass"),
        ("top_c", 68, [], "pass"),
        ("top", 2.5, [], "pass"),
    ],
)
def test_readings_without_a_unit_must_pass_in_both(judge, heading, reading, flags, verdict):
    told = judge(heading, [(5 * at, reading) for at in range(80)], "--rule=four-hour", *flags)
    assert told["verdict"] == verdict
    assert ("give --unit C or F" in told["reasons"][0]) == (verdict != "pass")


@pytest.mark.parametrize("flags", [[], ["--sensors=top"]])
@pytest.mark.parametrize(
    "headings", ["top_c,air_c,rh", "top_c,ambient_c,air_c", "top_c,Room (C),rh"]
)
def test_warm_air_is_heard_even_from_a_sensor_that_mostly_fails(judge, headings, flags):
    rows = [(at, 2.5, 19 if at > 90 else "ERR", 3) for at in range(120)]
    told = judge(headings, rows, *flags)
    assert (told["verdict"], told["alerts"][0]["alert"]) == ("uncertain", "contradicted")


@pytest.mark.parametrize(("air_c", "verdict"), [(3, "pass"), (19, "uncertain")])
def test_sensors_that_report_in_turn(judge, air_c, verdict):
    rows = [(at, "air", air_c) if at % 10 else (at, "top", 2.5) for at in range(121)]
    assert judge("sensor,temperature_c", rows)["verdict"] == verdict
