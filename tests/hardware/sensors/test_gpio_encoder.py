from contextlib import closing

import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory

from hardware.sensors.gpio_encoder import GpioEncoder
from shared_models.errors import InputError


@pytest.fixture(autouse=True)
def pins(monkeypatch):
    with MockFactory() as factory:
        monkeypatch.setattr(Device, "pin_factory", factory)
        yield factory


def pulse(*pins, times):
    for _ in range(times):
        for pin in pins:
            pin.drive_low()
        for pin in pins:
            pin.drive_high()


def test_no_pulse_of_a_burst_is_lost(pins):
    with closing(GpioEncoder(5, None, 0.002)) as encoder:
        pulse(pins.pin(5), times=500)
        assert encoder.read_m() == pytest.approx(1.0)


def test_two_channels_tell_the_direction_and_ignore_trembling(pins):
    with closing(GpioEncoder(5, 6, 0.002)) as encoder:
        pulse(pins.pin(5), pins.pin(6), times=50)
        pulse(pins.pin(5), times=30)
        pulse(pins.pin(6), pins.pin(5), times=10)
        assert encoder.read_m() == pytest.approx(0.08)


def test_a_pin_given_twice_is_refused_and_released():
    with pytest.raises(InputError, match=r"pin 5 .*already in use"):
        GpioEncoder(5, 5, 0.002)
    GpioEncoder(5, None, 0.002).close()
