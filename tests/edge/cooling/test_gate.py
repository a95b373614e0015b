from edge.cooling.gate import Gate


class Lamp(list):
    set = list.append


def follow(*travels_m):
    lamp = Lamp()
    gate = Gate(lamp, 1.0, (0.0, 0.1))
    assert gate.mark(0.2, 0.3, travel_m=0.8)
    for travel_m in travels_m:
        gate.follow(travel_m)
    return lamp


def test_it_is_on_while_the_stretch_passes():
    assert follow(1.19, 1.21, 1.29, 1.31, 1.32) == [False, True, True, True, False]


def test_a_stretch_that_passes_between_two_frames_gets_one_pulse():
    assert follow(1.1, 1.4, 1.5) == [False, True, False]


def test_a_verdict_that_comes_after_the_item_has_gone_spares_the_next_item():
    lamp = Lamp()
    gate = Gate(lamp, 1.0, (0.0, 0.1))
    assert not gate.mark(0.2, 0.3, travel_m=1.35)
    gate.follow(1.35)
    assert lamp == [False]
