import time

import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory

from hardware.interfaces import BUTTON, Screen
from hardware.outputs.gpio_panel import GpioPanel, Pins
from hardware.simulated.clock import SimulatedClock
from shared_models.errors import InputError

PINS = Pins(button=17, green=22, amber=23, red=24, buzzer=25)


@pytest.fixture
def pin(monkeypatch):
    factory = MockFactory()
    monkeypatch.setattr(Device, "pin_factory", factory)
    yield factory.pin
    factory.reset()


@pytest.fixture
def clock():
    return SimulatedClock()


@pytest.fixture
def panel(pin, clock):
    panel = GpioPanel(PINS, clock)
    yield panel
    panel.close()


def show(panel, word):
    panel.show(Screen(word, "", "beef", ""))


def pulses(pin):
    return sum(state.state for state in pin.states)


@pytest.mark.parametrize(
    ("word", "lit"), [("PASS", {22}), ("FAIL", {24}), ("READY", {23}), ("WAIT", set())]
)
def test_each_word_has_its_light(panel, pin, word, lit):
    for earlier in ("PASS", "RETRY"):
        show(panel, earlier)
    show(panel, word)
    assert {number for number in (22, 23, 24) if pin(number).state} == lit


def test_retry_blinks_amber_and_beeps_four_times(panel, pin):
    while pulses(pin(25)) < 4:
        show(panel, "RETRY")  # Showing it again must not start the beeps again.
        time.sleep(0.02)
    assert pulses(pin(23)) > 1
    assert not pulses(pin(22))


def test_a_bouncing_button_counts_once(panel, pin, clock):
    for _ in range(2):
        for moves in ("low high low", "high low high"):
            for move in moves.split():
                getattr(pin(17), f"drive_{move}")()
                clock.sleep(0.002)
            clock.sleep(0.2)
    assert panel.entries() == [BUTTON, BUTTON]
    assert panel.entries() == []


def test_closing_switches_everything_off(panel, pin):
    show(panel, "FAIL")
    panel.close()
    assert not any(pin(number).state for number in PINS[1:])


def test_a_pin_used_twice_is_refused_and_frees_the_rest(pin, clock):
    with pytest.raises(InputError, match="already in use"):
        GpioPanel(PINS._replace(red=22), clock)
    GpioPanel(PINS, clock).close()
