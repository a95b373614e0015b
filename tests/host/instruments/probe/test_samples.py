"""`corecast probe --samples`, on fish whose properties follow Choi and Okos, not the matrix."""

import pytest

from shared_models.foods import read_foods
from tests.helpers.simple_probes import record, response, write_record

SPHERE = ("--kind", "sphere", "--radius", "1.5mm", "--power", "40mW")
FISH = [
    (0.81, 0.01),
    (0.78, 0.05),
    (0.74, 0.04),
    (0.7, 0.12),
    (0.66, 0.13),
    (0.62, 0.2),
    (0.56, 0.24),
]


def properties(water, fat):
    table = {"water": water, "fat": fat, "protein": 1 - water - fat}
    food = read_foods({"fish": table})["fish"].properties(20.0)
    return food.conductivity_w_per_m_k, food.diffusivity_m2_per_s


def tables(fish):
    return "".join(
        "[samples.s{}]\nconductivity = {:.3f}\ndiffusivity = {:.3g}\n".format(at, *properties(*mix))
        + "water = {}\nfat = {}\nprotein = {:.2f}\n".format(*mix, 1 - sum(mix))
        for at, mix in enumerate(fish)
    )


@pytest.fixture
def probe(corecast, tmp_path):
    def run(mix, text):
        (tmp_path / "samples.toml").write_text(text)
        path = write_record(tmp_path / "r.csv", record(response("sphere", *properties(*mix)), 30))
        return corecast("probe", path, *SPHERE, "--samples", tmp_path / "samples.toml", "--json")

    return run


def test_own_samples_find_the_water_closely(probe):
    mix = probe((0.72, 0.09), tables(FISH)).json()["composition"]
    assert mix["model"] == "samples"
    assert 0.69 < mix["water_low"] < 0.72 < mix["water_high"] < 0.75
    assert mix["water"] + mix["fat"] + mix["protein"] == pytest.approx(1, abs=2e-4)


def test_nothing_is_said_outside_their_range(probe):
    found = probe((0.3, 0.5), tables(FISH)).json()
    assert found["composition"] is None
    assert "outside the range" in found["reasons"][-1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (tables(FISH[:3]), "3 samples"),
        (tables(FISH[:1] * 7), "too alike"),
        (tables(FISH[:2] * 4), "too alike"),
        (tables(FISH).replace("water = 0.81", "water = 0.41"), "add up to 60.0 %"),
        (tables(FISH).replace("water = 0.81", "water = 81"), "samples.s0.water"),
    ],
    ids=["few", "one", "two", "sum", "percent"],
)
def test_bad_samples_are_refused(probe, text, words):
    assert words in probe((0.72, 0.09), text).refusal()
