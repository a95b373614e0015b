"""Sets, foods, flat fields and recordings that the first release wrote still open."""

import csv
import json
import shutil
from contextlib import closing

import numpy as np
import pytest

from edge.cooling.correcting.flat_field import read_flat_field
from edge.cooling.judging.changed_lines import ChangedLines
from edge.cooling.probing.example import read_recording
from edge.files import read_toml
from edge.state import StateFolder
from host.instruments.cooling.frames import FrameFile
from host.instruments.probe.design import read_design
from host.reading import read_log
from shared_models import cooling, foods, freezer, probe, storage, units
from shared_models.coefficients import CoefficientSet
from shared_models.correction import Correction
from shared_models.foods.sets import unpack
from shared_models.growth.own import read_organisms
from shared_models.taught.model import Model
from tests.conftest import ROOT

EXAMPLES = ROOT / "docs" / "examples"


@pytest.fixture
def sets(v1):
    return {path.stem: path.read_text("utf-8") for path in (v1 / "sets").iterdir()}


@pytest.mark.parametrize("name", ["cooling", "freezer", "storage", "probe", "sensor", "food"])
def test_a_set_loses_nothing(sets, name):
    read, written = CoefficientSet.parse(sets[name]), json.loads(sets[name])
    assert (read.revision, read.created) == (1, written["created"])
    assert (read.values, read.fit) == (written["values"], written["fit"])


def test_a_cooling_set_describes_its_line(sets):
    line = cooling.read_line({}, calibration=cooling.Calibration.parse(sets["cooling"]))
    assert (line.size_m, line.revision) == (pytest.approx(0.037), 1)
    assert line.properties.conductivity_w_per_m_k == pytest.approx(0.4368, abs=1e-4)


def test_a_freezer_set_reads_a_press_of_its_sensor(sets):
    calibration = freezer.Calibration.parse(sets["freezer"])
    pack = freezer.read_pack({"food": "beef", "size": "60mm"}, calibration=calibration)
    times_s, signal_v = np.loadtxt(EXAMPLES / "press.csv", delimiter=",", skiprows=1).T.tolist()
    result = freezer.Estimator(pack).estimate(times_s, signal_v, -28.0)
    assert (result.surface_c, result.revision) == (pytest.approx(-25.0, abs=0.3), 1)


def test_a_storage_set_describes_its_food(sets):
    calibration = storage.Calibration.parse(sets["storage"])
    assert list(storage.read_item({}, calibration=calibration).channels) == ["top", "bottom"]
    assert calibration.transfer.diffusivity_m2_per_s == pytest.approx(1.231e-7, rel=1e-3)
    assert calibration.paper_tables() is not None


def test_a_probe_set_measures_the_gel_that_it_was_fitted_on(sets):
    point = probe.read_probe({"power": 0.1}, calibration=probe.Calibration.parse(sets["probe"]))
    times_s, rise_k = np.loadtxt(EXAMPLES / "agar.csv", delimiter=",", skiprows=1).T.tolist()
    told = probe.Estimator(point).estimate(times_s, rise_k).as_dict()
    assert told["conductivity_w_per_m_k"] == pytest.approx(0.606, rel=0.03)  # Water's.
    assert told["revision"] == 1


def test_a_sensor_set_corrects_the_points_that_it_was_fitted_on(sets):
    true_c = map(Correction.parse(sets["sensor"]).true_c, (0.4, 61.1))
    assert list(true_c) == pytest.approx([0.0, 60.2], abs=1e-3)


def test_own_foods_and_a_saved_food(v1, sets):
    tables = read_toml(v1 / "foods.toml")
    own = foods.read_foods(tables["foods"])
    assert sorted(own) == ["fish-cake", "meatball", "terrine"]
    assert own["meatball"].freezing_c == -1.8
    assert own["terrine"].properties(20).specific_heat_j_per_kg_k == 3300
    saved, calibration = unpack(CoefficientSet.parse(sets["food"]))
    assert (saved.name, calibration) == ("fish-cake", None)
    for food in (saved, own["fish-cake"]):
        assert food.properties(20).conductivity_w_per_m_k == 0.4799
    listeria = read_organisms(tables["organisms"])["ham-listeria"]
    assert listeria.rate_per_h(10) == pytest.approx((0.058 * 11.03) ** 2 * np.log(10) / 24)


def test_a_probe_design(v1):
    assert read_design(v1 / "probe-design.toml").probe_radius_m == pytest.approx(0.0011)


def test_a_flat_field(v1):
    flat = read_flat_field(v1 / "flat-field.json")
    assert (flat.rows, flat.columns, list(flat.dead_pixels)) == (24, 32, [10 * 32 + 20])
    expected_k = np.zeros((24, 32))
    expected_k[3, 4] = 0.8
    assert flat.offsets_k == pytest.approx(expected_k.ravel(), abs=0.06)


@pytest.mark.parametrize("name", ["station", "handheld", "monitor", "prober", "sensors"])
def test_a_recording(v1, name):
    path = v1 / "recordings" / f"{name}.csv"
    rows, log = list(csv.DictReader(path.read_text().splitlines())), read_log(path)
    kinds = {
        "c": (units.TEMPERATURE, 1),
        "k": (units.TEMPERATURE_DIFFERENCE, 1),
        "mv": (units.VOLTAGE, 1e-3),
    }
    for heading in rows[0].keys() - {"time_s", "lag_s"}:
        column, _, unit = heading.rpartition("_")
        dimension, scale = kinds[unit]
        written = [scale * float(row[heading]) for row in rows]
        assert log.column(column, dimension) == pytest.approx(written)


def test_recorded_frames(v1):
    path = v1 / "recordings" / "frames.npy"
    frames = FrameFile(path)
    assert (frames.count, frames.rows, frames.columns) == (5, 24, 32)
    assert np.array_equal(list(frames), np.load(path).reshape(5, -1))


def test_a_taught_set_estimates_a_recorded_piece_as_it_did():
    """A set's slopes are of the features as they were then, so those must never change."""
    folder = ROOT / "tests" / "formats" / "taught-v1"
    model = Model(CoefficientSet.parse((folder / "patty.json").read_text("utf-8"), "cooling"))
    piece, probe_c, setting = read_recording((folder / "piece.csv").read_text("utf-8"))
    estimate = model.estimate(piece.features, piece.across_m, piece.surface.belt_c)
    assert estimate == pytest.approx((80.31, 3.70), abs=0.01)
    assert abs(estimate[0] - probe_c) < estimate[1]
    assert setting.probe_delay_s == model.probe_delay_s == 50


def test_a_station_recalls_a_changed_line(tmp_path):
    shutil.copy(ROOT / "tests" / "formats" / "taught-v1" / "changed_lines.json", tmp_path)
    with closing(StateFolder(tmp_path)) as state:
        changed = ChangedLines(state)
    assert (changed.of("patty"), changed.of("fillet")) == ("the surface is 9.0 K colder", "")
