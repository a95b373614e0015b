"""`corecast freezer`, `calibrate freezer` and `sensitivity`, against the finite-volume bench."""

import json

import numpy as np
import pytest

from hardware.simulated.freezer import Faults
from hardware.simulated.slab import LEAN_MEAT, Slab, solid
from host.cli import main
from host.fleet.commands import recording_of
from tests.helpers.freezer_records import NOISE_V, bench_references, meat_settings, write_table
from tests.helpers.presses import press

STEP = ["--power", "0.5", "--side", "15mm"]
CORDIERITE = ["--conductivity", "1.49", "--effusivity", "1100"]
BLOCK = ["--reference", "20", "--block-temperature", "5", *CORDIERITE]


def write_step(path, signal_v=None):
    step = bench_references()[0]
    signal_v = step.signal_v if signal_v is None else signal_v
    return write_table(
        path, time_s=step.times_s, thermopile_v=signal_v, face_rise_k=step.face_rise_k
    )


def write_record(path, record):
    return write_table(path, time_s=record.times_s, thermopile_mv=np.multiply(record.signal_v, 1e3))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds the bench sensor's references, and the set made from them."""
    folder = tmp_path_factory.mktemp("sensor")
    step = write_step(folder / "step.csv")
    block = write_record(folder / "block.csv", bench_references()[1])
    words = ["--step", step, *STEP, "--block", block, *BLOCK, "--out", folder / "set.json"]
    assert main(["calibrate", "freezer", *map(str, words)]) == 0
    return folder


@pytest.fixture
def check(corecast, folder, tmp_path):
    def run(record, settings, *more):
        flags = [f"--{name}={value}" for name, value in settings.items()]
        path = write_record(tmp_path / "record.csv", record)
        given = ["--reference", record.reference_c, "--calibration", folder / "set.json"]
        return corecast("freezer", path, *given, *flags, *more)

    return run


def test_the_form_is_chosen_from_the_residuals(folder):
    fit = json.loads((folder / "set.json").read_text())["fit"]
    are_noise = {form["name"]: form["residuals_are_noise"] for form in fit["forms"]}
    assert (are_noise["order 1"], are_noise[fit["chosen"]]) == (False, True)


def test_old_and_new_residuals_are_compared(folder):
    fit = json.loads((folder / "set.json").read_text())["fit"]
    assert fit["residuals"]["step_signal_v"] == pytest.approx(NOISE_V, rel=0.2)
    assert all(fit["old_residuals"][key] > 2 * new for key, new in fit["residuals"].items())


def test_a_calibrated_sensor_finds_surface_and_slope(check):
    record = press(Slab(solid(1.4, 1900), 0.1, -22.0, 250.0), -12.0, 1e-3, noise_v=NOISE_V)
    result = check(record, {"conductivity": 1.4, "effusivity": 1900}, "--json").json()
    assert result["surface_c"] == pytest.approx(-22, abs=0.15)
    assert result["slope_k_per_m"] == pytest.approx(250, abs=25)


def test_a_calibrated_sensor_allows_for_the_slope_that_it_reads_in_an_even_block(check):
    record = press(Slab(solid(1.49, 1100), 0.1, -30.0), -20.0, noise_v=NOISE_V)
    known = {"conductivity": 1.49, "effusivity": 1100, "properties-u95": 0}
    result = check(record, known, "--json").json()
    assert abs(result["slope_k_per_m"]) <= result["slope_u95_k_per_m"]


def test_follows_a_slab_through_its_freezing(check):
    slab = Slab(LEAN_MEAT, 0.06, 5.0).expose(-35.0, 50.0, 3000.0)
    for core_c, verdict in ((0, "fail"), (-3, "fail"), (-12, "fail"), (-24, "pass")):
        while slab.core_c > core_c:
            slab.expose(-35.0, 50.0, 60.0)
        record = press(slab, -35.0, rate_hz=5, noise_v=NOISE_V)
        result = check(record, meat_settings(slab), "--json").json()
        assert result["verdict"] == verdict
        assert abs(result["core_c"] - slab.core_c) <= result["core_u95_k"]
        if slab.front_m:
            assert result["front_depth_m"] == pytest.approx(slab.front_m, rel=0.15)


@pytest.mark.parametrize("faults", [Faults(slip_s=25.0), Faults(lift_s=55.0)])
def test_a_moved_sensor_fails_the_check(check, faults):
    slab = Slab(LEAN_MEAT, 0.06, -25.0)
    record = press(slab, -30.0, rate_hz=5, faults=faults, noise_v=NOISE_V)
    outcome = check(record, meat_settings(slab), "--check")
    assert outcome.status == 1
    assert "lifted" in outcome.out


def test_says_when_residuals_are_not_noise_and_checks_the_line(corecast, folder, tmp_path):
    step = bench_references()[0]
    wavy = write_step(
        tmp_path / "step.csv", step.signal_v + 3e-4 * np.sin(np.divide(step.times_s, 5))
    )
    line = write_table(
        tmp_path / "line.csv",
        time_min=[5, 10, 15, 20],
        thermopile_mv=[16, 32, 48, 64],
        face_rise_k=[2, 4, 6, 8],
    )
    words = ["--step", wavy, *STEP, "--line", line, "--out", tmp_path / "set.json", "--json"]
    fit = corecast("calibrate", "freezer", *words, "--calibration", folder / "set.json").json()[
        "fit"
    ]
    assert fit["old_residuals"]["step_signal_v"] == pytest.approx(3e-4 / 2**0.5, rel=0.1)
    assert fit["line"]["volts_per_k"] == pytest.approx(0.008)
    assert "are not noise" in fit["warnings"][0]
    assert "The line and the step differ" in " ".join(fit["warnings"])


@pytest.mark.parametrize(
    ("scale", "named"), [(-1, "reversed"), (1e3, "millivolts"), (0, "contact")]
)
def test_refuses_a_spoiled_block_record(corecast, folder, tmp_path, scale, named):
    block = bench_references()[1]
    path = write_record(
        tmp_path / "b.csv", block._replace(signal_v=np.multiply(block.signal_v, scale))
    )
    words = ["--step", folder / "step.csv", *STEP, "--block", path, *BLOCK, "--out", tmp_path / "s"]
    assert named in corecast("calibrate", "freezer", *words).refusal()
    assert not (tmp_path / "s").exists()


@pytest.mark.parametrize(
    ("change", "named"),
    [({"method": "cooling"}, "a calibration for 'cooling'"), ({"values": {}}, "values.form")],
)
def test_refuses_a_calibration_of_the_wrong_kind(corecast, folder, tmp_path, change, named):
    path = tmp_path / "set.json"
    path.write_text(json.dumps(json.loads((folder / "set.json").read_text()) | change))
    words = [folder / "block.csv", "--reference", 20, *CORDIERITE, "--calibration", path]
    assert named in corecast("freezer", *words).refusal()


def test_sensitivity_gives_the_papers_figures(corecast):
    study = corecast("sensitivity", *CORDIERITE, "--json").json()
    assert study["curves"]["signal_v"][-1] == pytest.approx(57.236e-3, abs=3e-6)
    assert study["curves"]["per_slope_v_m_per_k"][-1] * 100 == pytest.approx(-2.21e-3, abs=1e-5)
    assert study["paper_limit_k_per_m"] == pytest.approx(200, rel=0.1)
    assert study["noise_limit_k_per_m"] < 20 < study["slope_u95_k_per_m"]


def test_sensitivity_needs_a_signal(corecast):
    words = [*CORDIERITE, "--difference", 0, "--slope", 0]
    assert "no signal" in corecast("sensitivity", *words).refusal()


def test_a_recordings_own_copper_block_is_used(corecast, folder, tmp_path):
    path = tmp_path / "block.csv"
    path.write_text(recording_of({"csv": (folder / path.name).read_text(), "reference_c": 20}).csv)
    for more in ([], ["--reference", "25"]):
        result = corecast("freezer", path, *CORDIERITE, *more, "--json").json()
        assert result["surface_c"] == pytest.approx(5, abs=result["surface_u95_k"])
        assert result["surface_u95_k"] < 4
    assert result["file_notes"] == [
        "Used the file's own reference_c, 20 °C, not --reference 25 °C."
    ]
    words = ["--step", folder / "step.csv", *STEP, "--block", path, *CORDIERITE]
    refused = corecast("calibrate", "freezer", *words, "--block-temperature=19", "--out", path)
    assert "differ by 1.0 K" in refused.refusal()
