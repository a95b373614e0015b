"""`corecast probe`, `calibrate probe` and `design-probe`, with a point probe."""

import json
import re

import pytest

from host.fleet.commands import recording_of
from shared_models.coefficients import MAX_LENGTH
from shared_models.probe.calibration import MODEL_ERRORS
from tests.conftest import ROOT
from tests.helpers.point_records import (
    AS_BUILT,
    MEAT,
    STARCH,
    as_built_set,
    record,
    references,
    write_record,
)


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
        ({"glycerol": "agar", "agar": "glycerol"}, "probably it is in agar"),
        ({"power": 0.15}, "check --power"),
        ({"agar": None}, "no record in agar"),
        ({"agar": "glycerol"}, "repeats glycerol.csv"),
    ],
)
def test_wrong_references_are_refused(calibrate, tmp_path, monkeypatch, changes, words):
    # What the most forgiving model refuses, the others do too; trying them takes seconds.
    monkeypatch.setattr("host.instruments.probe.calibration.MODEL_ERRORS", [max(MODEL_ERRORS)])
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


def test_a_recordings_measured_power_is_used(corecast, tmp_path):
    path = write_record(tmp_path / "meat.csv", *record(MEAT, power_w=0.104))
    bare = path.read_text()
    assert "--power is missing" in corecast("probe", path).refusal()
    path.write_text(recording_of({"csv": bare, "power_w": 0.104, "baseline_c": 20.0}).csv)
    runs = [corecast("probe", path, *more, "--json").json() for more in ([], ["--power=100mW"])]
    assert [each["conductivity_w_per_m_k"] for each in runs] == pytest.approx([0.48] * 2, rel=0.01)
    note = "Used the file's own power_w, 0.104 W, not --power 0.1 W."
    assert [each["file_notes"] for each in runs] == [[], [note]]
    path.write_text(path.read_text().replace(",0.104,", ",0,", 1))
    assert corecast("probe", path, "--power=0.103", "--json").json()["power_w"] == 0.103
    path.write_text(recording_of({"csv": bare, "power_w": 104}).csv.replace("power_w", "Power (W)"))
    assert "column power_w: 104 W is outside" in corecast("probe", path).refusal()


def test_a_power_that_is_a_little_wrong_is_told_from_the_given_one(corecast, tmp_path):
    tight = ("--power-u95=0", "--drift-u95=0", "--calibration", tmp_path / "probe.json")
    (tmp_path / "probe.json").write_text(json.dumps(as_built_set().as_dict()))
    path = write_record(tmp_path / "starch.csv", *record(STARCH, design=AS_BUILT, power_w=0.1045))
    told = corecast("probe", path, "--power=0.098", *tight).out
    assert re.search(r"about 0\.10[3-5] W, not 0\.098 W", told)
