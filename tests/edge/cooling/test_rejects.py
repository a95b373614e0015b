"""Small items on a quick belt, where a second without a picture is longer than an item."""

import math

import pytest

from edge.cooling.belt import Belt, View
from edge.cooling.rejecting.gate import Gate
from edge.cooling.station import Station
from hardware.simulated.camera import Dropout, Optics, Shutter, SimulatedCamera
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.conveyor import Conveyor, Motion, SimulatedEncoder, SimulatedGate, TrueItem
from hardware.simulated.cooling import Product
from shared_models.cooling import Estimator, read_line

SIZE_M, SPEED, PIXEL_M, OVEN_M, GATE_M = 0.028, 0.04, 0.005, 0.04, 0.4
BALL = Product("sphere", SIZE_M, 0.45, 1050, 3500, 15, 10, emissivity=0.95)
LINE = {"shape": "sphere", "size": "28mm", "food": "beef", "limit": 71}
LINE |= {"oven": 90, "initial": 10, "ambient": 20}
WHOLE_BELT = [(-math.inf, math.inf)]
RAW = 45


def ball(left_oven_s, across_m=0.06):
    return TrueItem(across_m, left_oven_s, SIZE_M, SIZE_M, RAW)


class Line:
    def __init__(self, items, faults=(), stops=(), encoder=False, spans_m=WHOLE_BELT, **gate):
        self.clock, self.items = SimulatedClock(), items
        motion = Motion(SPEED, stops)
        conveyor = Conveyor(BALL, motion, items)
        camera = SimulatedCamera(conveyor, self.clock, Optics(PIXEL_M, OVEN_M, fps=8), faults)
        self.outputs = [SimulatedGate(conveyor, self.clock, GATE_M, span) for span in spans_m]
        gates = [Gate(o, GATE_M, s, **gate) for o, s in zip(self.outputs, spans_m, strict=True)]
        belt = Belt(View(PIXEL_M, SPEED, OVEN_M), Estimator(read_line(LINE)), 24, 32)
        wheel = SimulatedEncoder(motion, self.clock) if encoder else None
        self.station = Station(camera, belt, gates, self.clock, "ball", "sim", encoder=wheel)
        self.messages = []

    def run(self, until_s):
        while self.clock.monotonic_s() < until_s:
            self.messages += self.station.step()
        return self

    def fields(self, what):
        return [message.fields for message in self.messages if message.what == what]

    def got_by(self):
        pushed = [item for output in self.outputs for item in output.pushed]
        return [item for item in self.items if item not in pushed]


# The first ball is at the gate from 19.65 to 20.35 s, while the second is in view.
@pytest.mark.parametrize("encoder", [False, True])
@pytest.mark.parametrize("fault", [Shutter(19.4, 20.6, 0), Dropout(19.4, 20.6)])
def test_a_reject_that_reaches_its_gate_while_no_picture_comes_is_pushed_off(fault, encoder):
    line = Line([ball(10), ball(17)], [fault], encoder=encoder).run(30)
    assert [result["reject"] for result in line.fields("result")] == [True, True]
    assert (line.got_by(), line.station.status()["missed_rejects"]) == ([], 0)


@pytest.mark.parametrize("encoder", [False, True])
def test_a_reject_waits_out_a_stop_that_an_empty_picture_cannot_show(encoder):
    line = Line([ball(10)], stops=[(17, 27)], encoder=encoder).run(33)
    assert line.got_by() == []
    assert line.outputs[0].on is not encoder


def test_a_reject_that_went_by_while_the_computer_stalled_is_counted():
    line = Line([ball(10)], encoder=True).run(18)
    line.clock._now_s += 3
    line.run(23)
    assert line.got_by() == [ball(10)]
    assert line.station.status()["missed_rejects"] == 1
    assert [each["count"] for each in line.fields("alert") if "count" in each] == [1]


@pytest.mark.parametrize("spans_m", [WHOLE_BELT, []])
def test_belt_that_went_by_unseen_is_announced_with_or_without_gates(spans_m):
    line = Line([], [Dropout(2, 12)], encoder=True, spans_m=spans_m).run(14)
    (alert,) = line.fields("alert")
    assert alert["alert"] == "unseen_belt"
    assert alert["length_m"] == pytest.approx(10 * SPEED - 32 * PIXEL_M, abs=0.05)


@pytest.mark.parametrize("dies_s", [17.0, 18.5, 19.2])
def test_a_reject_that_a_dead_encoder_let_by_is_counted(dies_s):
    line = Line([ball(10), ball(24), ball(26)], encoder=True).run(dies_s)
    stuck_m = line.station._encoder.read_m()
    line.station._encoder.read_m = lambda: stuck_m
    line.run(32)
    assert ball(10) in line.got_by()
    assert line.station.status()["missed_rejects"] >= 1


def test_what_was_past_the_picture_at_the_start_is_pushed_off():
    assert Line([ball(-7)]).run(5).got_by() == []


def test_the_gates_do_not_wait_for_the_first_frame():
    assert Line([ball(-9.7)], [Dropout(0, 3)]).run(5).got_by() == []


def test_items_side_by_side_are_pushed_off_in_both_their_lanes():
    pair = [ball(10, 0.04), ball(10, 0.068)]
    line = Line(pair, spans_m=[(-math.inf, 0.06), (0.06, math.inf)]).run(23)
    assert line.got_by() == []


def test_a_row_of_items_with_no_end_does_not_outrun_its_verdict():
    row = [ball(10 + n * 0.8 * SIZE_M / SPEED) for n in range(24)]
    assert Line(row).run(36).got_by() == []


@pytest.mark.parametrize("only_passed", [False, True])
def test_only_passed_stops_an_item_that_the_camera_cannot_tell_from_the_belt(only_passed):
    line = Line([ball(10)], encoder=True, only_passed=only_passed)
    line.station._camera._conveyor = lambda _time_s: [298.15**4] * (24 * 32)
    assert len(line.run(23).got_by()) == (not only_passed)
