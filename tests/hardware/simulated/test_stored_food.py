import pytest

from hardware.simulated.storage import Portion, StoredFood
from tests.helpers.storage_records import BIOT_PER_M, series_core


@pytest.mark.parametrize("shape", ["cylinder", "box", "slab", "sphere"])
def test_the_core_meets_the_series(shape):
    h = BIOT_PER_M * 0.42
    food = StoredFood(Portion(shape, 0.05, 0.04, 0.08, 0.42, 3.4e6, h, h, 1e9, 0.0), 1.0, cells=8)
    food.expose(0.0, 1200.0)
    assert food.core_c == pytest.approx(series_core(shape, 1200.0), abs=0.002)


def test_heat_passes_from_the_air_through_the_tray_to_the_food():
    food = StoredFood(Portion(), 6.0, cells=6)
    food.expose(22.0, 1200.0)
    assert 22.0 > food.tray_c > food.bottom_c > food.top_c > food.core_c > 6.0
    food.expose(22.0, 40_000.0)
    assert food.mean_c == pytest.approx(22.0, abs=0.001)
