"""The forward model and the paper's series, against SciPy's series and published figures."""

import numpy as np
import pytest
from scipy import integrate, optimize, special

from shared_models.cooling import Estimator, read_line
from shared_models.cooling.forward_model import Cooling
from shared_models.cooling.oven import Oven
from shared_models.cooling.response import FOURIERS, FluxResponse
from shared_models.cooling.surface import SurfaceLoss
from shared_models.numerics.shapes import SHAPES
from tests.helpers.cooling_records import CHORIZO, settings_of, surface_curve

MODES = {
    "slab": (np.cos, np.sin),
    "cylinder": (special.j0, special.j1),
    "sphere": (lambda z: special.spherical_jn(0, z), lambda z: special.spherical_jn(1, z)),
}


def parabola_cooling(name, biot, core_c, surface_c, ambient_c, fouriers):
    """Surface and core by separation of variables, with SciPy's roots and quadrature."""
    value, slope = MODES[name]

    def imbalance(z):
        return z * slope(z) - biot * value(z)

    grid = np.arange(1e-6, 400, 0.1)
    starts = grid[np.flatnonzero(np.diff(np.sign(imbalance(grid))))]
    roots = np.array([optimize.brentq(imbalance, z, z + 0.1) for z in starts])
    r = np.linspace(0, 1, 4001)
    modes = value(np.outer(roots, r))
    weighted = modes * r ** (SHAPES[name].dimensions - 1)
    profile = core_c + (surface_c - core_c) * r**2 - ambient_c
    sizes = integrate.simpson(weighted * profile, x=r) / integrate.simpson(weighted * modes, x=r)
    terms = sizes * np.exp(-np.outer(fouriers, roots**2))
    return ambient_c + terms @ value(roots), ambient_c + terms.sum(axis=1)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize(("biot", "within_k"), [(0.3, 0.01), (1.5, 0.04), (5.0, 0.15)])
def test_the_model_matches_the_exact_series(name, biot, within_k):
    shape = SHAPES[name]
    profile = Oven(shape, None, 10.0).profile(70.0, 2 * shape.dimensions * 15.0)
    cooling = Cooling(shape.table(FluxResponse), SurfaceLoss(biot, 0, 0, 20.0, 0.5), 1.0, profile)
    core_c = [cooling.core_c(node) for node in range(len(FOURIERS))]
    surface, core = parabola_cooling(name, biot, 70.0, 85.0, 20.0, FOURIERS[2:])
    assert cooling.surface_c[2:] == pytest.approx(surface, abs=within_k)
    assert core_c[2:] == pytest.approx(core, abs=within_k)


@pytest.mark.parametrize(
    ("surface_c", "dry_w_per_m2", "vapour_w_per_m2"),
    [(40, 320, 970), (70, 850, 4390), (90, 1240, 9650)],
)
def test_surface_loss_matches_the_analogy_worked_by_hand(surface_c, dry_w_per_m2, vapour_w_per_m2):
    wet = SurfaceLoss(10.0, 0.95, 1.0, 20.0, 0.5)
    flux, slope = wet.flux(surface_c)
    assert wet.evaporation(surface_c)[0] == pytest.approx(vapour_w_per_m2, rel=0.006)
    assert flux == pytest.approx(dry_w_per_m2 + vapour_w_per_m2, rel=0.006)
    assert slope == pytest.approx((wet.flux(surface_c + 1e-4)[0] - flux) / 1e-4, rel=1e-4)


@pytest.mark.parametrize(("surface_c", "vapour_kpa"), [(50, 12.352), (80, 47.416), (90, 70.183)])
def test_the_vapours_outward_flow_follows_stefan(surface_c, vapour_kpa):
    """The pressures are from steam tables."""
    plain, flowing = (SurfaceLoss(10.0, 0.95, 0.3, 20.0, 0.5, flow) for flow in (0.0, 1.0))
    share = vapour_kpa / 101.325
    ratio = flowing.evaporation(surface_c)[0] / plain.evaporation(surface_c)[0]
    assert ratio == pytest.approx(-np.log(1 - share) / share, rel=0.002)


@pytest.mark.parametrize("surface_c", [30, 85, 99, 110])
def test_the_slope_of_a_drying_surfaces_loss_is_its_derivative(surface_c):
    loss = SurfaceLoss(10.0, 0.95, 0.3, 20.0, 0.5, 0.7, np.log(2) / 100)
    flux, slope = loss.flux(surface_c, 100)
    assert slope == pytest.approx((loss.flux(surface_c + 1e-4, 100)[0] - flux) / 1e-4, rel=1e-4)
    assert loss.evaporation(surface_c, 100)[0] == pytest.approx(loss.evaporation(surface_c)[0] / 2)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("method", ["paper", "default"])
def test_both_methods_invert_the_papers_own_model(name, method):
    line = read_line(settings_of(CHORIZO, shape=name, oven=None, method=method))
    fourier_per_s, biot = 0.423 / (1003 * 3362) / 0.0185**2, 16.2 * 0.0185 / 0.423
    ages_s = np.arange(1200) / 2
    surface, core = parabola_cooling(name, biot, 75.0, 90.0, 18.0, ages_s * fourier_per_s)
    result = Estimator(line).estimate(ages_s[:120].tolist(), [90.0, *surface[1:120]])
    assert result.core_c == pytest.approx(75.0, abs=0.06)
    assert result.peak_core_c == pytest.approx(core[20:].max(), abs=0.06)


@pytest.mark.parametrize(("lag_s", "at_least_k"), [(0, 0.5), (10, 10)])
def test_the_paper_reads_too_warm_after_a_real_oven_but_cannot_pass_on_it(lag_s, at_least_k):
    line = read_line(settings_of(CHORIZO, method="paper"))
    result = Estimator(line).estimate(*surface_curve(CHORIZO, 69.0, lag_s))
    assert result.core_c > 69.0 + at_least_k
    assert result.core_c - result.core_u95_k < 69.0
    assert result.verdict == "uncertain"
