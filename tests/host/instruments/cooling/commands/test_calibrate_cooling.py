import json

import pytest

from host.cli import main
from tests.helpers.cooling_records import WET_CHORIZO, surface_curve, write_curve, write_probed_run

# The line as the user knows it, and as it truly is.
DESCRIBED = "--food chorizo --shape cylinder --size 37mm --ambient 18 --oven 107 --emissivity 0.95"
TRUE = WET_CHORIZO._replace(conductivity_w_per_m_k=0.45, h_w_per_m2_k=13.0)
OFFSET_K = 0.6


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    return [
        write_probed_run(folder / f"run{seed}.csv", TRUE, core_c, seed=seed, offset_k=OFFSET_K)
        for seed, core_c in enumerate((64, 70, 76))
    ]


@pytest.fixture(scope="module")
def fitted(runs):
    out = runs[0].with_name("set.json")
    assert main(["calibrate", "cooling", *map(str, runs), *DESCRIBED.split(), f"--out={out}"]) == 0
    return out


@pytest.fixture
def estimate(corecast, tmp_path):
    def run(calibration, core_c, *flags):
        ages_s, surface_c = surface_curve(TRUE, core_c, noise_k=0.1)
        curve = write_curve(tmp_path / "item.csv", ages_s, [c + OFFSET_K for c in surface_c])
        flags = ("--calibration", calibration, "--lag=8", "--limit=71", "--json", *flags)
        return corecast("cooling", curve, *flags)

    return run


def calibrate(corecast, runs, out):
    return corecast("calibrate", "cooling", *runs, *DESCRIBED.split(), "--out", out)


def test_the_fit_finds_the_true_line_within_its_uncertainty(fitted):
    document = json.loads(fitted.read_text())
    truth = {
        "h_w_per_m2_k": 13.0,
        "wet": 0.2,
        "conductivity_w_per_m_k": 0.45,
        "heat_capacity_j_per_m3_k": 1003 * 3362,
        "surface_offset_k": OFFSET_K,
    }
    for key, value in truth.items():
        assert abs(document["values"][key] - value) <= document["fit"]["u95"][key] < 0.3 * value


@pytest.mark.parametrize(("core_c", "verdict"), [(66, "fail"), (76, "pass")])
def test_a_calibrated_line_decides_near_the_limit(estimate, fitted, core_c, verdict):
    result = estimate(fitted, core_c).json()
    assert result["core_c"] == pytest.approx(core_c, abs=0.6)
    assert (result["verdict"], result["revision"]) == (verdict, 1)
    assert estimate(fitted, core_c, *DESCRIBED.split()).json() == result


@pytest.mark.parametrize(
    "flag", ["--shape=sphere", "--size=46mm", "--ambient=28", "--oven=140", "--food=beef"]
)
def test_other_conditions_never_pass(estimate, fitted, flag):
    result = estimate(fitted, 85, flag).json()
    assert result["verdict"] == "uncertain"
    assert "calibration was made for" in result["reasons"][0]


def test_one_run_gives_a_wider_interval(corecast, estimate, fitted, runs, tmp_path):
    assert calibrate(corecast, runs[:1], tmp_path / "one.json").status == 0
    one, three = (estimate(path, 76).json() for path in (tmp_path / "one.json", fitted))
    assert one["core_u95_k"] > 2 * three["core_u95_k"]


def test_items_that_vary_give_a_wider_interval(corecast, estimate, fitted, runs, tmp_path):
    drier = write_probed_run(tmp_path / "drier.csv", TRUE._replace(wet=0.16), 70, offset_k=OFFSET_K)
    assert calibrate(corecast, [*runs[:2], drier], tmp_path / "varied.json").status == 0
    varied, alike = (estimate(path, 76).json() for path in (tmp_path / "varied.json", fitted))
    assert varied["core_u95_k"] > 2 * alike["core_u95_k"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda lines: ["time_s,core_c,surface_c", *lines[1:]], "swapped"),
        (lambda lines: lines[:60], "must be recorded for at least"),
        (lambda lines: [line.rpartition(",")[0] for line in lines], "core"),
        (lambda lines: lines[:300] + [f"{s},50.00,30.00" for s in range(300, 600)], "does not fit"),
    ],
)
def test_a_bad_run_is_named_and_nothing_is_written(corecast, runs, tmp_path, spoil, message):
    bad = tmp_path / "bad.csv"
    bad.write_text("\n".join(spoil(runs[2].read_text().splitlines())) + "\n")
    refusal = calibrate(corecast, [runs[0], bad], tmp_path / "set.json").refusal()
    assert "bad.csv" in refusal
    assert message in refusal
    assert not (tmp_path / "set.json").exists()


def test_a_repeated_run_is_refused(corecast, runs, tmp_path):
    assert "repeats" in calibrate(corecast, runs[:1] * 2, tmp_path / "set.json").refusal()


def test_only_an_earlier_set_is_overwritten(corecast, runs, fitted, tmp_path):
    assert "will not overwrite" in calibrate(corecast, runs[:1], runs[0]).refusal()
    out = tmp_path / "set.json"
    out.write_text(fitted.read_text())
    assert calibrate(corecast, runs[:1], out).status == 0
    assert json.loads(out.read_text())["revision"] == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "format"),
        ('"cooling"', '"freezer"', "freezer"),
        ('"size_m": 0.037', '"size_m": NaN', "size_m"),
        ('"size_m": 0.037', '"size_m": 37', "size_m"),
        ('"fit": {', '"fit": ', "not JSON"),
    ],
)
def test_a_damaged_set_is_refused(estimate, fitted, tmp_path, old, new, message):
    damaged = tmp_path / "damaged.json"
    damaged.write_text(fitted.read_text().replace(old, new))
    assert message in estimate(damaged, 76).refusal()
