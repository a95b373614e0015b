"""`corecast calibrate cooling` sets the old errors beside the new."""

import pytest

from tests.helpers.cooling_records import CHORIZO, flags_of, write_probed_run

WRONG = flags_of(CHORIZO, h=8, limit=None)  # The truth is 16.2 W/m²K.


@pytest.fixture
def calibrate(corecast, tmp_path):
    run = write_probed_run(tmp_path / "run.csv", CHORIZO, 70.0)
    return lambda *more: corecast(
        "calibrate", "cooling", run, *WRONG, "--out", tmp_path / "set.json", *more
    )


def test_the_old_error_is_what_the_settings_or_the_old_set_would_make(calibrate, tmp_path):
    first = calibrate("--json").json()["fit"]["runs"][0]
    assert abs(first["old_core_c"] - 70.0) > 3
    assert first["core_c"] == pytest.approx(70.0, abs=0.5)

    again = calibrate("--json", "--calibration", tmp_path / "set.json").json()["fit"]
    assert again["old_revision"] == 1
    assert again["runs"][0]["old_core_c"] == pytest.approx(first["core_c"])


def test_a_few_runs_allow_for_more_spread_than_they_show(corecast, tmp_path):
    runs = [
        write_probed_run(tmp_path / f"{at}.csv", CHORIZO._replace(h_w_per_m2_k=h), 70.0, seed=at)
        for at, h in enumerate((16.2 * 0.95, 16.2, 16.2 * 1.05))
    ]
    words = [*runs, *flags_of(CHORIZO, limit=None), "--out", tmp_path / "set.json", "--json"]
    fitted = corecast("calibrate", "cooling", *words).json()
    assert fitted["values"]["item_h_u95"] > 1.96 * 0.05  # The runs' own standard deviation is 5 %.


def test_it_says_what_it_compared_with(calibrate):
    assert "K uncalibrated, 0." in calibrate().out


def test_an_old_set_that_cannot_be_read_is_refused(calibrate, tmp_path):
    assert "run.csv: it is not JSON" in calibrate("--calibration", tmp_path / "run.csv").refusal()


def test_a_recording_brings_its_own_lag(calibrate, tmp_path):
    path = tmp_path / "run.csv"
    heading, *rows = path.read_text().splitlines()
    path.write_text("\n".join([f"{heading},lag_s", *(f"{row},30" for row in rows[30:])]))
    run = calibrate("--json").json()["fit"]["runs"][0]
    assert run["probed_core_c"] == pytest.approx(70.0, abs=0.2)
    assert "has its own lag, 30 s" in calibrate("--lag", "0").refusal()
