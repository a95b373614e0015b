"""What the model leaves out: the block warms, and the pack goes on cooling."""

import pytest

from hardware.simulated.peltier import Element
from hardware.simulated.slab import LEAN_MEAT, Slab
from shared_models.freezer import Estimator, read_pack
from shared_models.freezer.core import Interior
from shared_models.freezer.curve import SignalCurve
from shared_models.freezer.fit import SignalFit
from shared_models.freezer.response import Response
from shared_models.freezer.search import Search
from shared_models.freezer.uncertainty import Budget
from tests.helpers.freezer_records import meat_settings, press_while_cooling
from tests.helpers.presses import press
from tests.validation.packs import frozen_pack


@pytest.mark.parametrize(("block_c", "slope"), [(-30.0, 0.0), (-24.0, 400.0), (-12.0, 100.0)])
def test_the_budget_holds_what_the_blocks_drift_does_to_the_slope(block_c, slope):
    slab = Slab(LEAN_MEAT, 0.06, -22.0, slope)
    pack = read_pack(meat_settings(slab))

    def fit(element):
        curve = SignalCurve(*press(slab, block_c, element=element, rate_hz=5)[:2])
        return SignalFit(
            Search(Response(pack.sensor, *pack.properties(-22.0), curve.times_s), curve)
        )

    drifting, held = fit(Element()), fit(Element(block_j_per_k=1e9))
    allowed = Budget(pack, drifting).parts(0.0, 1.0)["the block's temperature"] ** 0.5
    assert allowed == pytest.approx(abs(drifting.slope - held.slope), rel=0.25)


def test_an_error_in_the_slope_moves_a_thin_slabs_core_by_as_much_as_it_can():
    """Stillness and cooling lie far apart there, and must not swallow the error in quadrature."""
    pack = read_pack({"food": "beef", "size": "25mm"})
    interior = Interior(pack, 0.0125, -24.0, 7e-7, (60.0, -15_000.0))
    exact_c, unsure_c = (interior.cores_c(400.0, u95)[0] for u95 in (0.0, 100.0))
    assert exact_c - unsure_c > 0.7 * 100.0 * 0.0125 / 2  # A parabola rises by α·R/2.


@pytest.mark.parametrize("size_m", [0.025, 0.06, 0.1])
def test_a_pack_that_goes_on_cooling_is_never_read_too_cold(size_m):
    slab, _ = frozen_pack(LEAN_MEAT, "slab", size_m, -32.0, 40.0, -17.5)
    record = press_while_cooling(slab, -32.0, 40.0, -30.0)
    pack = read_pack(meat_settings(slab) | {"leads": "checked"})
    result = Estimator(pack).estimate(record.times_s, record.signal_v, -30.0)
    if result.warmest_c is None:
        assert "still cooling" in result.reasons[0]
    else:
        assert result.warmest_c + result.warmest_u95_k > slab.warmest_c
