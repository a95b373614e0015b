import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from host.instruments.probe import fit_table
from host.instruments.probe.design import Material, design_from
from host.instruments.probe.simulator import Simulator
from shared_models.probe import Calibration
from shared_models.probe.point_table import (
    CONDUCTIVITY,
    CONTACT,
    HEAT_CAPACITY,
    TableField,
    at_sensor,
)
from tests.helpers.point_records import PUBLISHED

TIMES_S = np.geomspace(1.5, 1200, 15)


def _both(table, design, place):
    food = Material(CONDUCTIVITY.value(place[0]), HEAT_CAPACITY.value(place[1]))
    sensor_m = design.sensor_m + place[3] * fit_table.sensor_play_m(design)
    [response] = Simulator(design).responses(food, CONTACT.value(place[2]), [sensor_m])
    series = at_sensor(table.in_food(place[:3]), place[3])
    return [table.rise_k_per_w(series, t) for t in TIMES_S], response.rise_k(TIMES_S, 1.0)


@settings(max_examples=12)
@given(st.lists(st.floats(-0.95, 0.95), min_size=4, max_size=4))
def test_the_published_table_is_current(place):
    """If the simulator has changed, run `python -m host.instruments.probe.fit_table`."""
    summed, simulated = _both(Calibration.published().values["table"], PUBLISHED, place)
    assert summed == pytest.approx(simulated, rel=3e-4, abs=0.015)


def test_another_design_gets_its_own_table(monkeypatch):
    monkeypatch.setattr(fit_table, "_POINTS", (5, 3, 4, 2, 20))
    design = design_from({"probe_radius": "1.1mm", "filler": {"density": 1200}})
    table = TableField("table", "").read(fit_table.fit_table(design))
    summed, simulated = _both(table, design, [0.2, 0.5, -0.5, 0.5])
    assert summed == pytest.approx(simulated, rel=0.03, abs=0.3)
