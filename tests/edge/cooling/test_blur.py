"""Belt that the lens mixes into an item's pixels, against the simulated conveyor's true answers."""

import math
from statistics import fmean
from types import SimpleNamespace

import pytest

from edge.cooling.measuring.blur import Band, fit_band, stray_share
from edge.cooling.measuring.patch import DRIFTS, TOO_BLURRED
from edge.cooling.probing.probed_runs import ProbedRuns
from hardware.simulated.conveyor import Motion
from hardware.simulated.cooling import cook_and_cool
from tests.helpers.belts import COARSE, PRODUCT, belt_for, film, replay, sausage

QUIET = COARSE._replace(fps=2.0, noise_k=0.03, offsets_k=0.0)
DEFOCUSED = {"blur_pixels": 0.2, "defocus_pixels": 1.5}


def results(width_pixels, lanes=(6.0, 17.4), core_c=80.0, **lens):
    optics = QUIET._replace(pixel_m=PRODUCT.size_m / width_pixels, **lens)
    items = [sausage(lane * optics.pixel_m, 3, core_c) for lane in lanes]
    found = replay(belt_for(optics), film(items, 58, optics))
    assert len(found) == len(items)
    return [item.result for item in found]


def test_a_gaussian_spot_is_measured_from_the_sides():
    def seen(at):
        return (math.erf((at - 7.9) / 0.8 / 2**0.5) - math.erf((at - 12.6) / 0.8 / 2**0.5)) / 2

    profile = {row: fmean(seen(row + (i + 0.5) / 50) for i in range(50)) for row in range(20)}
    band = fit_band(profile, 10.0, 5.0)
    assert band == pytest.approx((10.25, 4.7, 0.8), abs=0.01)
    leak = 1 - fmean(seen(9.75 + (i + 0.5) / 50) for i in range(50))
    assert 0.8 * leak < stray_share(profile, band) <= leak


def test_a_neighbours_light_is_not_taken_for_a_leak():
    glows = [1.0, 1.0, 0.6, 0.2, 0.5, 1.0, 1.0, 1.0, 0.5, 0.2, 0.6, 1.0, 1.0]
    assert stray_share(dict(enumerate(glows)), Band(6.5, 4.0, 0.7)) == 0


@pytest.mark.parametrize(
    ("width_pixels", "lens", "coldest_k"),
    [
        (3.3, {"blur_pixels": 0.5}, -0.3),
        (4.0, {"blur_pixels": 0.7}, -0.4),
        (5.5, {"blur_pixels": 0.9}, -0.3),
        (4.0, {"blur_pixels": 0.6, "softening": 0.3}, -0.9),
        (4.5, {"blur_pixels": 0.5, "skirt": 0.1}, -1.6),  # Mostly not given back.
        (4.5, DEFOCUSED, -0.5),
        (4.5, {"blur_pixels": 0.6, "dim_sides": True}, -0.5),
        (4.5, {"blur_pixels": 0.5, "sideways": 0.015}, -0.3),
    ],
)
def test_blur_is_given_back_without_reading_warm(width_pixels, lens, coldest_k):
    for result in results(width_pixels, **lens):
        assert result.verdict == "pass", result.reasons
        assert coldest_k < result.core_c - 80 < 0.5


def test_close_neighbours_out_of_focus_do_not_read_warm():
    for result in results(5.0, (5.0, 12.3, 19.6), **DEFOCUSED):
        assert result.core_c == pytest.approx(80, abs=0.7)


def test_an_undercooked_item_that_drifts_into_better_view_does_not_pass():
    for result in results(3.5, (4.0, 11.3, 18.6), 68.0, blur_pixels=0.7, sideways=0.015):
        assert result.verdict == "uncertain"
        assert DRIFTS in result.reasons


def test_an_item_lost_in_blur_is_doubted():
    for result in results(4.0, blur_pixels=1.2):
        assert result.verdict == "uncertain"
        assert TOO_BLURRED in result.reasons


def test_the_leak_widens_the_interval():
    def u95_k(blur_pixels):
        optics = QUIET._replace(blur_pixels=blur_pixels)
        (item,) = replay(belt_for(optics), film([sausage(0.12, 3, 80.0)], 58, optics))
        return item.result.core_u95_k

    assert u95_k(0.8) > u95_k(0.3) + 0.2


def test_a_probed_run_is_freed_of_blur_as_the_belt_is():
    optics = QUIET._replace(blur_pixels=0.7, pixel_m=0.009)
    lying = film([sausage(0.11, -4, 80.0, along_m=0.2)], 12, optics, motion=Motion(0))
    frames = [film([], 0.1, optics)[0]._replace(time_s=-0.5), *lying]
    belt = belt_for(optics)
    runs = ProbedRuns(SimpleNamespace(call=lambda _: None, read_c=lambda: 80.0), 4.0, 32)
    runs.start(1, 6.0, 0.0)
    messages = (each for frame in frames for each in runs.see(belt.surfaces(frame), frame.time_s))
    truth = cook_and_cool(PRODUCT, 80.0, 60.0)
    rows = [list(map(float, row.split(","))) for row in next(messages).fields["csv"].split()[1:]]
    assert -0.4 < fmean(surface_c - truth.surface_c(age_s) for age_s, surface_c, _ in rows) < 0.1
