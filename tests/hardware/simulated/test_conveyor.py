from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardware.simulated.clock import SimulatedClock
from hardware.simulated.conveyor import Conveyor, Motion, SimulatedGate, TrueItem, stream
from hardware.simulated.cooling import Product, cook_and_cool

SAUSAGE = Product("cylinder", 0.04, 0.42, 1050, 3400, 20, 16)
ITEM = TrueItem(0.1, 0, 0.1, 0.04, 72)


@given(st.floats(-1, 5))
def test_time_and_travel_are_inverses_across_stops(travel_m):
    motion = Motion(0.01, [(100, 130), (10, 20)])
    assert motion.travel_m(motion.time_s(travel_m)) == pytest.approx(travel_m)


def test_a_stop_holds_back_the_tail_while_the_head_cools():
    conveyor = Conveyor(SAUSAGE, Motion(0.01, [(1, 31)]), [ITEM])
    history = cook_and_cool(SAUSAGE, 72, 100)
    assert conveyor.middle_m(ITEM, 50) == pytest.approx(0.2)
    expected_c = [history.surface_c(55), history.surface_c(15)]
    assert conveyor.surfaces_c(ITEM, 50, [0.05, -0.05]) == pytest.approx(expected_c, abs=0.01)


def test_on_a_still_tray_all_parts_are_of_one_age():
    item = ITEM._replace(along_m=0.3)
    conveyor = Conveyor(SAUSAGE, Motion(0), [item])
    head_c, tail_c = conveyor.surfaces_c(item, 50, [0.05, -0.05])
    assert (conveyor.items(50), conveyor.middle_m(item, 50), head_c) == ([item], 0.3, tail_c)


def test_a_stream_repeats_with_its_seed_and_the_belt_forgets_what_fell_off():
    motion = Motion(0.01)
    one, two = (stream(motion, ITEM, [0.05, 0.15], 0.1, 5, seed=3) for _ in range(2))
    items = list(islice(one, 200))
    assert items == list(islice(two, 200))
    assert (min(item.core_c for item in items), max(item.core_c for item in items)) == (67, 77)
    assert len(Conveyor(SAUSAGE, motion, one, length_m=1).items(10_002)) == 10


def test_the_gate_pushes_only_what_touches_it_in_its_lane():
    items = [ITEM, ITEM._replace(left_oven_s=20), ITEM._replace(across_m=0.2)]
    clock = SimulatedClock(48)
    gate = SimulatedGate(Conveyor(SAUSAGE, Motion(0.01), items), clock, 0.5, (0.05, 0.15))
    for on in (True, False, False):
        gate.set(on)
        clock.sleep(12)
    assert list(gate.pushed) == [ITEM]
