import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import erfc

from host.instruments.probe.design import REFERENCES, Material, design_from
from host.instruments.probe.simulator import Simulator
from host.instruments.probe.studies import PaperStudy, smallest_sample
from shared_models.errors import InputError
from tests.helpers.point_records import MEAT, PUBLISHED, STARCH

GLYCEROL, AGAR = REFERENCES["glycerol"], REFERENCES["agar"]


def _made_of(material):
    parts = dict.fromkeys(PUBLISHED.materials, material)
    return replace(PUBLISHED, materials=parts, inner_contact_w_per_m2_k=1e12)


@pytest.mark.parametrize("time_s", [5, 30, 200])
def test_a_probe_made_of_the_food_is_a_sum_of_point_sources(time_s):
    radius_m, length_m = PUBLISHED.heater_radius_m, PUBLISHED.heater_length_m
    reach_m = math.sqrt(4 * AGAR.diffusivity_m2_per_s * time_s)

    def disc(z_m):  # ∫ erfc(d/reach)/d · 2πr dr, with r dr = d dd.
        return 2 * math.pi * quad(lambda d: erfc(d / reach_m), z_m, math.hypot(z_m, radius_m))[0]

    total = quad(disc, 0.475e-3, 0.475e-3 + length_m)[0]
    expected = total / (math.pi * radius_m**2 * length_m) / (4 * math.pi * 0.613)
    rise = Simulator(_made_of(AGAR)).response(AGAR, 0.0).rise_k(time_s, 1.0)
    assert rise == pytest.approx(expected, rel=0.01)


def test_a_well_conducting_whole_warms_like_one_lump_in_the_bath():
    metal, design = Material(1e5, 3e6), _made_of(Material(1e5, 3e6))
    stub_m, radius_m = 0.006, design.probe_radius_m
    area_m2 = 2 * math.pi * (0.02 * 0.046 + 0.02**2 + radius_m * stub_m)
    volume_m3 = math.pi * (0.02**2 * 0.046 + radius_m**2 * stub_m)
    times_s = np.array([20, 100, 1000])
    expected = -np.expm1(-times_s * 500 * area_m2 / (3e6 * volume_m3)) / (500 * area_m2)
    rise = Simulator(design).response(metal, 0.0).rise_k(times_s, 1.0)
    assert rise == pytest.approx(expected, rel=0.01)


def test_halving_the_cells_changes_little():
    coarse, fine = (Simulator(PUBLISHED, f).response(MEAT, 1e-3) for f in (1, 2))
    assert coarse.rise_k([5, 50, 350], 1) == pytest.approx(fine.rise_k([5, 50, 350], 1), rel=0.003)


@pytest.fixture(scope="module")
def study():
    return PaperStudy(PUBLISHED, 350, "slope")


def test_the_papers_effective_radii(study):
    assert study.radii_m == pytest.approx({"glycerol": 2.2534e-3, "agar": 2.1414e-3}, rel=0.03)


def test_the_papers_effective_radii_by_r2():
    # It prints 2.2150 mm for agar, but its own conductivities follow only from 2.1150 mm.
    radii_m = PaperStudy(PUBLISHED, 350, "r2").radii_m
    assert radii_m == pytest.approx({"glycerol": 2.2261e-3, "agar": 2.1150e-3}, rel=0.03)


@pytest.mark.parametrize(
    ("food", "expected"),
    [(GLYCEROL, (0.025, -0.12)), (AGAR, (-0.025, 0.023)), (STARCH, (0.122, -0.55))],
)
def test_the_papers_errors(study, food, expected):
    assert study.errors(food) == pytest.approx(expected, abs=0.013)


def test_the_papers_errors_against_contact(study):
    assert study.errors(GLYCEROL, 1e-4) == pytest.approx(study.errors(GLYCEROL, 1e-7), abs=0.02)
    # The paper's figure of the tip is lost, and the worst case depends on it.
    assert study.errors(GLYCEROL, 1e-2) == pytest.approx((-0.46, -0.35), abs=0.1)


def test_the_smallest_sample_is_near_the_papers():
    full = smallest_sample(PUBLISHED, 300)
    quarter = smallest_sample(PUBLISHED.with_heater_scaled(0.25), 150)
    assert (full.radius_m, full.height_m) == pytest.approx((0.008, 0.022), rel=0.3)
    assert quarter.radius_m == pytest.approx(0.005, rel=0.15)
    assert quarter.height_m < min(full.height_m, 0.017)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"heater_radius": "2mm"}, "must be less than probe_radius"),
        ({"immersion": "40mm"}, "must be less than sample_height"),
        ({"probe_radius": 1.5}, "check the value and its unit"),
        ({"filler": {"conductivty": 2}}, "unknown key 'filler.conductivty'"),
        ({"filler": 2}, "not a table"),
    ],
)
def test_an_impossible_design_is_refused(table, words):
    with pytest.raises(InputError, match=words):
        design_from(table)
