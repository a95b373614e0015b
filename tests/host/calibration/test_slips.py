"""The slips that people make with a calibration's files and flags, and what is said of each."""

import json
from pathlib import Path

import numpy as np
import pytest

from shared_models import freezer
from shared_models.checks import check_values
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.freezer.calibration import element_values
from shared_models.freezer.sensor import PUBLISHED
from tests.helpers.freezer_records import TIMES_S, published_signal

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
FLAGS = {
    "cooling": "--food chorizo --shape cylinder --size 37mm --ambient 18 --oven 107",
    "storage": "--shape cylinder --size 50mm --height 40mm",
    "freezer": "--power 0.5W --side 15mm --step",
}


@pytest.fixture
def calibrate(corecast, tmp_path):
    def run(method, *words):
        out = ("--out", tmp_path / "set.json")
        return corecast("calibrate", method, *out, *FLAGS[method].split(), *words)

    return run


@pytest.fixture
def copy_of(tmp_path):
    def write(name, gain=1.0, offset=0.0, columns=slice(1, None), rename=("", ""), rows=None):
        heading, *lines = (EXAMPLES / name).read_text().splitlines()
        table = np.loadtxt(lines[:rows], delimiter=",")
        table[:, columns] = gain * table[:, columns] + offset
        path = tmp_path / "copy.csv"
        np.savetxt(path, table, "%.6g", ",", header=heading.replace(*rename), comments="")
        return path

    return write


def test_a_face_in_fahrenheit_is_questioned_until_its_column_says_so(calibrate, copy_of):
    slipped = calibrate("freezer", copy_of("step.csv", 1.8, columns=2))
    assert "face rise is probably in °F" in slipped.out
    stated = copy_of("step.csv", 1.8, columns=2, rename=("rise_k", "rise_f"))
    assert "°F" not in calibrate("freezer", stated).out


def test_a_power_ten_times_too_high_writes_no_set(calibrate, tmp_path):
    refusal = calibrate("freezer", EXAMPLES / "step.csv", "--power", "5W").refusal()
    assert "step.csv: no Peltier element" in refusal
    assert "power was probably given too high" in refusal
    assert not (tmp_path / "set.json").exists()


def test_a_stored_set_of_no_real_sensor_opens_but_is_not_taken_and_passes_nothing():
    def with_side(side_m):
        own = {"constriction": 1, "flux_u95": 0.02, "face_u95": 0.01, "constriction_u95": 0.1}
        values = element_values(PUBLISHED.element) | own | {"side_m": side_m}
        return CoefficientSet.parse(json.dumps(CoefficientSet("freezer", 1, values).as_dict()))

    def result(side_m):
        table = {"conductivity": 1.49, "effusivity": 1100, "size": "60mm", "limit": "-5C"}
        table |= {"shape": "slab", "leads": "checked"}
        pack = freezer.read_pack(table, calibration=freezer.Calibration(with_side(side_m)))
        return freezer.Estimator(pack).estimate(TIMES_S, published_signal(8, 0), -33)

    assert result(0.015).verdict == "pass"
    assert result(0.04).verdict != "pass"
    assert "The calibration cannot be right" in " ".join(result(0.04).reasons)
    with pytest.raises(InputError, match="side too long"):
        check_values(with_side(0.04))


@pytest.mark.parametrize(
    ("method", "name"), [("cooling", "run2.csv"), ("storage", "mapped-30.csv")]
)
@pytest.mark.parametrize(
    "guise", [{"rows": -1}, {"gain": 1.8, "offset": 32, "rename": ("_c", "_f")}]
)
def test_a_run_given_twice_is_refused_by_name(calibrate, copy_of, method, name, guise):
    refusal = calibrate(method, EXAMPLES / name, copy_of(name, **guise)).refusal()
    assert f"copy.csv repeats {name}" in refusal


@pytest.mark.parametrize(("gain", "offset", "unit"), [(1.8, 32, "F"), (1, 273.15, "K")])
def test_a_run_in_an_unstated_unit_is_named_with_the_unit(calibrate, copy_of, gain, offset, unit):
    refusal = calibrate("cooling", copy_of("run3.csv", gain, offset, rename=("_c", ""))).refusal()
    assert "copy.csv" in refusal
    assert f"--unit {unit}" in refusal


@pytest.mark.parametrize(
    ("method", "name", "kind"),
    [
        ("cooling", "agar.csv", "a prober's record"),
        ("cooling", "mapped-15.csv", "a monitor's mapping run"),
        ("storage", "step.csv", "a handheld's heater step"),
        ("freezer", "glycerol.csv", "a prober's record"),
        ("freezer", "run1.csv", "a station's probed run"),
    ],
)
def test_another_instruments_file_is_called_what_it_is(calibrate, method, name, kind):
    assert f"{name} looks like {kind}" in calibrate(method, EXAMPLES / name).refusal()
