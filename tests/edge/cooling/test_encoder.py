import pytest

from edge.cooling.tracking.belt_tracker import MISLED
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.conveyor import Motion, SimulatedEncoder
from tests.helpers.belts import COARSE, SPEED_M_PER_S, belt_for, film, sausage

FAR = COARSE._replace(oven_distance_m=0.25)  # Half a minute from the oven to the picture.
STEADY = Motion(SPEED_M_PER_S)


def follow(items, duration_s, motion, counted=None, gain=1.0):
    """The items found, and the health at each second. `counted` is what the encoder feels."""
    belt, clock = belt_for(FAR), SimulatedClock()
    encoder, found, health = SimulatedEncoder(counted or motion, clock), [], {}
    for frame in film(items, duration_s, FAR, motion=motion):
        clock.sleep(frame.time_s + 0.4 - clock.monotonic_s())  # Pictures arrive late.
        belt.count(clock.monotonic_s(), gain * encoder.read_m())
        found += belt.see(frame)
        health[int(frame.time_s)] = belt.health()
    return found, health


@pytest.mark.parametrize("stop_s", [22, 37, 39, 55])
def test_a_stop_is_seen_and_counted_whether_or_not_the_picture_is_empty(stop_s):
    motion = Motion(SPEED_M_PER_S, [(stop_s, stop_s + 30)])
    (item,), health = follow([sausage(0.12, 10, 80)], 125, motion)
    assert (health[stop_s - 1], health[stop_s + 5]) == ("ok", "the belt has stopped")
    assert health[stop_s + 35] == health[124] == "ok"
    assert item.left_oven_s == pytest.approx(10, abs=0.5)
    assert (item.result.verdict, item.result.core_c) == ("pass", pytest.approx(80, abs=1))


@pytest.mark.parametrize(
    ("motion", "counted", "gain"),
    [
        pytest.param(STEADY, Motion(SPEED_M_PER_S, [(20, 999)]), 1, id="dies"),
        pytest.param(STEADY, STEADY, -1, id="backward"),
        pytest.param(STEADY, STEADY, 0.75, id="wrong pulse"),
        pytest.param(Motion(SPEED_M_PER_S, [(55, 70)]), STEADY, 1, id="belt slips"),
    ],
)
def test_a_faulty_encoder_shows_and_the_picture_takes_over(motion, counted, gain):
    items = [sausage(0.12, 10, 80), sausage(0.12, 90, 80)]
    (first, second), health = follow(items, 175, motion, counted, gain)
    assert "encoder disagrees" in health[68]
    assert (first.result.verdict, MISLED in first.result.reasons) == ("uncertain", True)
    assert second.result.core_c == pytest.approx(80, abs=1)


def test_a_mended_encoder_is_believed_again():
    _, health = follow([sausage(0.12, 10, 80)], 85, STEADY, Motion(SPEED_M_PER_S, [(20, 56)]))
    assert ("encoder disagrees" in health[56], health[84]) == (True, "ok")
