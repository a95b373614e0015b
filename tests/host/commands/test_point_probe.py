"""`corecast probe`, `calibrate probe` and `design-probe`, with a point probe."""

import pytest

from shared_models.coefficients import MAX_LENGTH
from shared_models.probe.calibration import MODEL_ERRORS
from tests.conftest import ROOT
from tests.helpers.point_records import AS_BUILT, MEAT, record, references, write_record


@pytest.fixture
def calibrate(corecast, tmp_path):
    for reference in references(AS_BUILT):
        write_record(tmp_path / f"{reference.name}.csv", reference.times_s, reference.rise_k)

    def run(*words, glycerol="glycerol", agar="agar", power=0.1):
        files = {"glycerol": glycerol, "agar": agar}
        flags = [f"--reference={name}={tmp_path / f}.csv" for name, f in files.items() if f]
        out = tmp_path / "probe.json"
        return corecast("calibrate", "probe", *flags, "--power", power, "--out", out, *words)

    return run


def test_calibrate_then_measure(calibrate, corecast, tmp_path):
    assert "Wrote" in calibrate().out
    assert (tmp_path / "probe.json").stat().st_size < MAX_LENGTH / 4
    path = write_record(tmp_path / "meat.csv", *record(MEAT, 2000, AS_BUILT))
    words = ("probe", path, "--power", "100mW", "--calibration", tmp_path / "probe.json", "--json")
    result = corecast(*words).json()
    assert (result["verdict"], result["revision"]) == ("pass", 1)
    assert result["conductivity_w_per_m_k"] == pytest.approx(0.48, rel=0.01)
    assert result["diffusivity_m2_per_s"] == pytest.approx(0.48 / 3.6e6, rel=0.03)
    published = corecast(*words, "--method", "paper").json()
    assert published["conductivity_w_per_m_k"] == pytest.approx(0.48, rel=0.15)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"glycerol": "agar", "agar": "glycerol"}, "named for its material"),
        ({"power": 0.15}, "check --power"),
        ({"agar": None}, "no record in agar"),
        ({"agar": "glycerol"}, "repeats another record"),
    ],
)
def test_wrong_references_are_refused(calibrate, tmp_path, monkeypatch, changes, words):
    # What the most forgiving model refuses, the others do too; trying them takes seconds.
    monkeypatch.setattr("host.calibration.probe.MODEL_ERRORS", [max(MODEL_ERRORS)])
    assert words in calibrate(**changes).refusal()
    assert not (tmp_path / "probe.json").exists()


def test_temperatures_rise_from_their_baseline(corecast, tmp_path):
    times_s, rise_k = record(MEAT)
    rows = [f"{t},{4 + k:.3f}" for t, k in zip([-1, 0, *times_s], [0, 0, *rise_k], strict=True)]
    path = tmp_path / "meat.csv"
    path.write_text("\n".join(["time_s,temperature_c", *rows, ""]))
    result = corecast("probe", path, "--power", 0.1, "--json").json()
    assert result["conductivity_w_per_m_k"] == pytest.approx(0.48, rel=0.02)
    path.write_text("\n".join(["time_s,temperature_c", *rows[2:], ""]))
    assert "no reading at or before time 0" in corecast("probe", path, "--power", 0.1).refusal()


def test_a_design_is_studied(corecast):
    design = ROOT / "docs/examples/slim-probe.toml"
    report = corecast("design-probe", "--design", design, "--json").json()
    assert all(row["effective_radius_m"] < 2e-3 for row in report["references"])
    errors = [row["conductivity_error"] for row in report["contacts"]]
    assert errors == sorted(errors, reverse=True)
    full, _, _, small = report["smallest_samples"]
    assert small["radius_m"] < full["radius_m"]
