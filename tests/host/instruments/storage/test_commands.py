"""`corecast storage` and `corecast calibrate storage`, against the simulated bench."""

from functools import cache

import numpy as np
import pytest

from hardware.simulated.storage import Portion, StoredFood
from host.cli import main
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.storage.checks import check_values
from tests.helpers.storage_records import (
    DIFFUSIVITY,
    MAPPED_MM,
    SAUSAGE,
    changing_air_c,
    exposure,
    settings_of,
    write_log,
)

SIZE = ("--shape", "cylinder", "--size", "50mm", "--height", "40mm")
POINTS = [f"r{r}_z{z}" for r, z in MAPPED_MM]


@cache
def mapped(air_c, portion=SAUSAGE):
    return exposure(portion, lambda _: air_c, range(0, 7201, 60), points_mm=MAPPED_MM)


@cache
def changing():
    return exposure(SAUSAGE, changing_air_c, range(0, 12_001, 60), points_mm=MAPPED_MM)


def calibrated(folder, *flags):
    names = ["air", "tray", *POINTS]
    runs = [str(write_log(folder / f"{air_c}.csv", mapped(air_c), names)) for air_c in (15, 30)]
    out = folder / "set.json"
    assert main(["calibrate", "storage", *runs, *SIZE, *flags, "--out", str(out)]) == 0
    return out


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    return calibrated(tmp_path_factory.mktemp("mapped"))


@pytest.fixture
def log(tmp_path):
    return write_log(tmp_path / "log.csv", changing(), ["top", "bottom", "tray", "air", *POINTS])


@pytest.fixture
def two(tmp_path):
    return write_log(tmp_path / "two.csv", changing(), ["top", "bottom"])


def square_error(outcome, samples=None):
    true_c = [sample.core_c for sample in samples or changing()]
    errors_k = np.subtract(outcome.json()["history"]["core_c"], true_c)
    return np.mean(errors_k**2)


def edit_line(path, line, text):
    lines = path.read_text().splitlines()
    lines[line] = text
    path.write_text("\n".join(lines) + "\n")


def test_calibration_finds_the_food_and_beats_the_guess(fitted):
    found = CoefficientSet.parse(fitted.read_text())
    assert found.values["diffusivity_m2_per_s"] == pytest.approx(DIFFUSIVITY, rel=0.02)
    assert found.values["air_biot_per_m"] == pytest.approx(9 / 0.42, rel=0.05)
    assert all(run["mse_k2"] < run["old_mse_k2"] for run in found.fit["runs"])


def test_the_default_beats_both_published_methods_in_changing_air(corecast, fitted, log):
    default, first, second = (
        square_error(corecast("storage", log, "--calibration", fitted, "--method", name, "--json"))
        for name in ("default", "paper-1", "paper")
    )
    assert default < 0.005
    assert default < first < 0.42  # The paper's own worst figure for Method I.
    assert first < second


def test_method_2_does_as_well_as_published_at_an_unmapped_temperature(corecast, fitted, tmp_path):
    path = write_log(tmp_path / "27.csv", mapped(27), ["top", "bottom"])
    flags = ("--calibration", fitted, "--method", "paper", "--ambient", "27", "--json")
    assert square_error(corecast("storage", path, *flags), mapped(27)) < 0.59  # Its worst.


def test_the_lower_sensor_may_be_under_the_tray(corecast, tmp_path, log, capsys):
    flags = ("--calibration", calibrated(tmp_path, "--sensors", "top+tray"), "--json")
    assert "Method II" in capsys.readouterr().out
    assert square_error(corecast("storage", log, *flags)) < 0.005
    steady = write_log(tmp_path / "27.csv", mapped(27), ["top", "tray"])
    assert square_error(corecast("storage", steady, *flags, "--method", "paper"), mapped(27)) < 0.59


def test_a_single_sensor_is_named_and_has_a_wider_interval(corecast, tmp_path, fitted, two):
    one = write_log(tmp_path / "one.csv", changing(), ["top"])
    both, alone = (
        corecast("storage", p, "--calibration", fitted, "--json").json() for p in (two, one)
    )
    assert alone["sensors"] == "top"
    assert alone["core_u95_k"] > 1.5 * both["core_u95_k"]
    assert "top alone" in corecast("storage", one, *SIZE).out
    assert "bottom" in corecast("storage", one, *SIZE, "--sensors", "top+bottom").refusal()


def test_a_lone_column_is_never_taken_for_what_its_name_denies(corecast, tmp_path):
    path = write_log(tmp_path / "air.csv", changing(), ["air"])
    assert "--initial" in corecast("storage", path, *SIZE).refusal()
    assert "no column called top" in corecast("storage", path, *SIZE, "--sensors", "top").refusal()
    edit_line(path, 0, "time_s,Temperature")
    assert corecast("storage", path, *SIZE, "--sensors", "air", "--initial", "6").status == 0


def test_a_fault_value_is_named_and_left_out(corecast, fitted, two):
    edit_line(two, 61, "3600,-270.00,20.00")
    result = corecast("storage", two, "--calibration", fitted, "--json").json()
    assert result["reasons"][0].startswith("At 1 h 00 min: The top sensor gave no reading")
    assert "'-270.00' on line 62" in result["file_notes"][0]
    assert 3600 not in result["history"]["time_s"]
    assert result["core_c"] == pytest.approx(changing()[-1].core_c, abs=0.1)


def test_swapped_columns_are_refused(corecast, fitted, two):
    edit_line(two, 0, "time_s,bottom_c,top_c")
    assert "swapped" in corecast("storage", two, "--calibration", fitted).refusal()


def test_a_tray_that_insulates_is_no_swap_once_calibrated(corecast, tmp_path):
    samples, out = mapped(30, Portion(tray_h_w_per_m2_k=1.0)), tmp_path / "set.json"
    run = write_log(tmp_path / "board.csv", samples, ["top", "bottom", *POINTS])
    assert corecast("calibrate", "storage", run, *SIZE, "--out", out).status == 0
    result = corecast("storage", run, "--calibration", out, "--json").json()
    assert result["core_c"] == pytest.approx(samples[-1].core_c, abs=0.1)


def test_the_history_ends_at_freezing(corecast, tmp_path):
    path = write_log(tmp_path / "cold.csv", mapped(-18), ["top", "bottom"])
    result = corecast("storage", path, *SIZE, "--json").json()
    assert "freezing point" in result["reasons"][0]
    assert result["time_s"] < next(s.time_s for s in mapped(-18) if s.sensors_c["bottom"] < -1)


def test_a_long_history_is_thinned_but_keeps_its_peak(corecast, tmp_path):
    path = tmp_path / "long.csv"
    path.write_text(
        "time_s,top_c\n" + "".join(f"{30 * n},{4 + 3 * (n == 77)}\n" for n in range(6000))
    )
    result = corecast("storage", path, "--shape", "slab", "--size", "4cm", "--json").json()
    assert len(result["history"]["time_s"]) < 3005
    assert max(result["history"]["warmest_c"]) == result["peak_c"] >= 7


def test_another_size_is_doubted(corecast, fitted, two):
    result = corecast("storage", two, "--calibration", fitted, "--size", "80mm", "--json").json()
    assert "made for a 50 x 40 mm cylinder" in result["reasons"][0]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("r25_z20", "r45_z20", "lies outside"),
        ("r0_z40", "spare", "centre of the top"),
        ("r0_z20_c,r10_z20_c,r15_z20_c,r20_z20_c", "p1,p2,p3,p4", "no point inside"),
        (
            "r0_z20_c,r10_z20_c,r15_z20_c,r20_z20_c,r25_z20_c,r0_z0_c",
            "r0_z0_c,r10_z20_c,r15_z20_c,r20_z20_c,r25_z20_c,r0_z20_c",
            "does not explain",
        ),
    ],
)
def test_a_mislabelled_run_is_refused(corecast, tmp_path, old, new, named):
    run, out = write_log(tmp_path / "run.csv", mapped(30), POINTS), tmp_path / "set.json"
    run.write_text(run.read_text().replace(old, new))
    assert named in corecast("calibrate", "storage", run, *SIZE, "--out", out).refusal()
    assert not out.exists()


@pytest.mark.parametrize(
    ("shape", "points"),
    [
        ("box", {"x0_y0_z20": (0, 0, 20), "x25_y10_z20": (25, 10, 20), "x15_y15_z5": (15, 15, 5)}),
        ("slab", {"z20": (0, 0, 20), "z10": (0, 0, 10)}),
        ("sphere", {"r0_z25": (0, 0, 25), "r15_z25": (15, 0, 25)}),
    ],
)
def test_other_shapes_are_calibrated_too(corecast, tmp_path, shape, points):
    food, run = StoredFood(Portion(shape), 6.0, cells=6), tmp_path / "run.csv"
    lines = [",".join(["time_s", "top", "bottom", *points])]
    for time_s in range(0, 4000, 100):
        inner_c = [food.at(*(mm / 1e3 for mm in place)) for place in points.values()]
        lines.append(",".join(f"{n:.2f}" for n in (time_s, food.top_c, food.bottom_c, *inner_c)))
        food.expose(25.0, 100)
    run.write_text("\n".join(lines) + "\n")
    flags = [f"--{name}={value}" for name, value in settings_of(Portion(shape)).items()]
    found = corecast("calibrate", "storage", run, *flags, "--out", tmp_path / "s", "--json").json()
    assert found["values"]["diffusivity_m2_per_s"] == pytest.approx(DIFFUSIVITY, rel=0.03)


def test_a_device_computes_the_hosts_check_values(fitted, micropython):
    printed = micropython(f"""
from shared_models.storage.checks import check_values
from shared_models.coefficients import CoefficientSet
print(check_values(CoefficientSet.parse(open({str(fitted)!r}).read()))["core_c"])
""")
    found = CoefficientSet.parse(fitted.read_text())
    assert float(printed) == pytest.approx(check_values(found)["core_c"])
    found.values["paper"]["offsets_k"].pop()
    with pytest.raises(InputError, match="do not match"):
        check_values(found)


@pytest.mark.parametrize(
    ("column", "at_c", "flags", "verdict"),
    [
        ("core_c", 14, [], "uncertain"),
        ("core_c", 14, ["--sensors=air"], "uncertain"),
        ("bottom_c", 14, [], "uncertain"),
        ("bottom_c", 14, ["--sensors=air"], "uncertain"),
        ("core_c", 2.5, [], "pass"),
        ("core_c", -999, [], "pass"),
    ],
)
def test_a_column_that_is_not_used_can_still_belie_a_pass(
    corecast, tmp_path, column, at_c, flags, verdict
):
    rows = "".join(f"{60 * minute},2,{at_c}\n" for minute in range(30))
    (tmp_path / "log.csv").write_text(f"time_s,air_c,{column}\n{rows}")
    told = corecast("storage", tmp_path / "log.csv", *SIZE, "--initial=2", *flags, "--json").json()
    assert told["verdict"] == verdict
    assert ("sensor read 14.0 °C" in told["reasons"][0]) == (verdict != "pass")
