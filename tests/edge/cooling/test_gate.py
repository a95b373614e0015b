import math

from edge.cooling.rejecting.gate import Gate, Travel


class Lamp:
    on = False

    def set(self, on):
        self.on = on


def at(travel_m, assumed_m=0.0):
    return Travel(travel_m, travel_m, assumed_m)


def marked_gate():
    """From 0.2 to 0.3 m of belt is to go, at a gate 1 m from the oven."""
    lamp = Lamp()
    gate = Gate(lamp, 1.0, (0.0, 0.1))
    assert gate.mark(0.2, 0.3, at(0.8))
    return gate, lamp


def follow(gate, lamp, *travels):
    """Whether the gate is on at each travel, and how many stretches it skipped in all."""
    steps = [(gate.follow(travel), lamp.on) for travel in travels]
    return [on for _, on in steps], sum(skipped for skipped, _ in steps)


def test_it_is_on_while_the_stretch_passes():
    travels = map(at, (1.19, 1.21, 1.29, 1.31))
    assert follow(*marked_gate(), *travels) == ([False, True, True, False], 0)


def test_a_stretch_that_went_by_while_it_was_off_is_counted_and_spares_the_next_item():
    assert follow(*marked_gate(), at(1.1), at(1.4), at(1.5)) == ([False] * 3, 1)


def test_it_is_on_from_when_the_stretch_may_have_come_until_it_has_surely_gone():
    travels = [Travel(1.1, 1.19), Travel(1.1, 1.21), Travel(1.1, 1.5), at(1.15), at(1.31)]
    assert follow(*marked_gate(), *travels) == ([False, True, True, True, False], 0)


def test_travel_that_was_only_assumed_keeps_it_on_over_bare_belt():
    travels = [at(1.25, 0.2), at(1.45, 0.2), at(1.51, 0.2)]
    assert follow(*marked_gate(), *travels) == ([True, True, False], 0)


def test_a_verdict_that_comes_after_the_item_has_gone_spares_the_next_item():
    lamp = Lamp()
    gate = Gate(lamp, 1.0, (0.0, 0.1))
    assert not gate.mark(0.2, 0.3, at(1.35))
    assert follow(gate, lamp, at(1.35)) == ([False], 0)


def test_belt_that_is_not_judged_yet_does_not_get_by():
    lamp = Lamp()
    gate = Gate(lamp, 1.0, (0.0, 0.1))
    gate.spare(0.2, 0.3, at(0.8))
    gate.follow(at(1.25), unjudged_m=0.24)
    assert lamp.on


def test_with_only_passed_it_opens_for_nothing_else():
    lamp = Lamp()
    gate = Gate(lamp, 1.0, (-math.inf, math.inf), only_passed=True)
    gate.spare(0.2, 0.3, at(0.8))
    travels = map(at, (1.1, 1.19, 1.31, 1.35))
    assert follow(gate, lamp, *travels) == ([True, False, False, True], 0)
