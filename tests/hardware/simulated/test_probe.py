import math

import pytest
from scipy import special

from hardware.simulated.probe import HeaterInFood, StepResponse

K, ALPHA, A = 0.5, 1.25e-7, 1.5e-3


@pytest.mark.parametrize("time_s", [0.2, 3.0, 100.0])
def test_the_closed_forms_of_the_maff_report(time_s):
    plane, sphere = (
        StepResponse(HeaterInFood(kind, A, K, K / ALPHA)) for kind in ("plane", "sphere")
    )
    reach_m = math.sqrt(ALPHA * time_s)
    assert plane.at(time_s) == pytest.approx(2 * reach_m / math.sqrt(math.pi) / K, rel=1e-3)
    assert sphere.at(time_s) == pytest.approx(A / K * (1 - special.erfcx(reach_m / A)), rel=1e-3)


def test_a_thin_needle_is_a_line_source():
    beside = StepResponse(HeaterInFood("needle", 2e-5, K, K / ALPHA), beyond_m=5e-3 - 2e-5)
    line = 2e-5 / (2 * K) * special.exp1(5e-3**2 / (4 * ALPHA * 100))
    assert beside.at(100) == pytest.approx(line, rel=5e-3)


def test_the_probes_mass_sets_the_start_and_its_contact_and_the_wall_the_end():
    response = StepResponse(HeaterInFood("plane", A, K, K / ALPHA, 1000, 0.01, reach_m=1e-3))
    assert response.at(0.05) == pytest.approx(0.05 / 1000, rel=0.005)
    assert response.at(500) == pytest.approx(0.01 + 1e-3 / K, rel=1e-4)
