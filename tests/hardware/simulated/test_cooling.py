import pytest

from hardware.simulated.cooling import Product, cook_and_cool, surface_loss_w_per_m2
from shared_models.errors import InputError

SLAB = Product("slab", 0.02, 0.48, 1000, 3600, 20, 10, emissivity=0.95, initial_c=75)
SAUSAGE = Product("cylinder", 0.03, 0.42, 1050, 3400, 20, 16)


def test_the_losses_match_a_separate_calculation():
    assert surface_loss_w_per_m2(SLAB, 60) == pytest.approx(400 + 270, rel=0.01)
    assert surface_loss_w_per_m2(SLAB._replace(wet=1), 60) == pytest.approx(3470, rel=0.01)


@pytest.mark.parametrize(("wet", "surface_c", "core_c"), [(0, 67.2, 74.4), (1, 50.2, 72.5)])
def test_a_slab_cools_as_in_a_separate_solver(wet, surface_c, core_c):
    history = cook_and_cool(SLAB._replace(wet=wet), 75, 120)
    assert history.surface_c(120) == pytest.approx(surface_c, abs=0.1)
    assert history.core_c(120) == pytest.approx(core_c, abs=0.1)


def test_the_core_leaves_as_asked_and_goes_on_rising():
    history = cook_and_cool(SAUSAGE, 70, 6 * 3600)
    assert history.core_c(0) == pytest.approx(70)
    assert 70.5 < history.peak_core_c < history.surface_c(0) < SAUSAGE.oven_c
    assert history.core_c(1e6) == pytest.approx(20, abs=0.01)


@pytest.mark.parametrize("core_c", [5, 90, 120])
def test_a_core_that_the_oven_cannot_reach_is_refused(core_c):
    with pytest.raises(InputError, match="cannot take a core"):
        cook_and_cool(SAUSAGE, core_c, 60)
