import pytest

from host.fleet.commands import recording_of
from tests.helpers.cooling_records import CHORIZO, flags_of, surface_curve, write_curve

FLAGS = [*flags_of(CHORIZO), "--lag", "8s"]


@pytest.fixture
def curve(tmp_path):
    return write_curve(tmp_path / "curve.csv", *surface_curve(CHORIZO, 80.0, noise_k=0.1))


def test_it_answers_in_json_and_in_words(corecast, curve):
    result = corecast("cooling", curve, *FLAGS, "--json").json()
    assert result["core_c"] == pytest.approx(80.0, abs=0.5)
    assert (result["verdict"], result["revision"]) == ("pass", 0)
    assert f"{result['core_c']:.1f} ± " in corecast("cooling", curve, *FLAGS).out


def test_named_food_and_limit_and_other_units(corecast, curve):
    flags = "--food chorizo --shape cylinder --size 3.7cm --ambient 64.4F --h 16.2 --oven 380.15K"
    result = corecast("cooling", curve, *flags.split(), "--lag=8", "--limit=poultry", "--json")
    assert result.json()["core_c"] == pytest.approx(80.0, abs=0.5)
    assert result.json()["limit_c"] == 74


@pytest.mark.parametrize(("limit", "status"), [(71, 0), (80, 1), (95, 1)])
def test_check_succeeds_only_on_a_pass(corecast, curve, limit, status):
    assert corecast("cooling", curve, *FLAGS, "--limit", limit).status == 0
    assert corecast("cooling", curve, *FLAGS, "--limit", limit, "--check").status == status


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--size 36.8", "--size: 36.8 m is outside"),
        ("--ambient 291", "--ambient: 291 °C is outside"),
        ("--ambient -50C", "--ambient: -50 °C is outside"),
        ("--h nan", "--h: 'nan' is not a number"),
        ("--lag -1", "--lag"),
        ("--shape cube", "cylinder, slab, sphere"),
        ("--colour red", "unrecognized"),
        ("--calibration absent.json", "cannot read absent.json"),
    ],
)
def test_impossible_flags(corecast, curve, flags, message):
    assert message in corecast("cooling", curve, *FLAGS, *flags.split()).refusal()


@pytest.mark.parametrize(
    "text",
    [
        "",
        "time_s,surface_c\n",
        "time_s,surface_c\n0,80.1\n1,hot\n2,nan\n",
        "time_s,surface_c\n0,80.1\n2,79.8\n1,79.5\n",
        "time_s,core_c\n0,80.1\n1,79.8\n2,79.5\n",
    ],
)
def test_bad_files(corecast, curve, text):
    curve.write_text(text)
    assert "curve.csv" in corecast("cooling", curve, *FLAGS).refusal()


def test_a_recordings_own_lag_is_used(corecast, curve):
    expected = corecast("cooling", curve, *FLAGS, "--json").json()
    curve.write_text(recording_of({"csv": curve.read_text(), "lag_s": 8.0}).csv)
    assert corecast("cooling", curve, *flags_of(CHORIZO), "--json").json() == expected
    assert "its own lag, 8 s" in corecast("cooling", curve, *flags_of(CHORIZO), "--lag=0").refusal()


@pytest.mark.parametrize(
    ("core_c", "lag_s", "noise_k", "verdict"), [(66, 15, 0.5, "uncertain"), (80, 0, 0.05, "pass")]
)
def test_a_delay_that_was_left_out_makes_no_pass(
    corecast, tmp_path, core_c, lag_s, noise_k, verdict
):
    ages_s, surface_c = surface_curve(CHORIZO, core_c, lag_s, 30, noise_k, seed=1)
    words = "cooling", write_curve(tmp_path / "c.csv", ages_s[::4], surface_c[::4]), "--json"
    assert corecast(*words, *flags_of(CHORIZO, lag=0)).json()["verdict"] == "pass"
    result = corecast(*words, *flags_of(CHORIZO)).json()
    assert result["verdict"] == verdict
    assert ("give --lag" in result["reasons"][0]) == (verdict != "pass")


def test_a_rested_item_is_named_and_drawn(corecast, tmp_path):
    curve = write_curve(tmp_path / "rested.csv", *surface_curve(CHORIZO, 70.0, 900, noise_k=0.05))
    said = corecast("cooling", curve, *flags_of(CHORIZO), "--plot", tmp_path / "rested.svg").out
    assert "Core at first reading" in said
    assert "UNCERTAIN" in said
    assert (tmp_path / "rested.svg").exists()
