import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory, MockPin

from hardware.outputs.gpio_output import GpioOutput
from hardware.outputs.gpio_panel import GpioPanel, Pins
from hardware.sensors.gpio_encoder import GpioEncoder
from hardware.simulated.clock import SimulatedClock
from shared_models.errors import InputError

OPENERS = {
    "output": lambda pin: GpioOutput(pin, False),
    "encoder": lambda pin: GpioEncoder(5, pin, 0.002),
    "lamp": lambda pin: GpioPanel(Pins(5, 6, 13, pin, 19), SimulatedClock()),
    "button": lambda pin: GpioPanel(Pins(pin, 5, 6, 13, 19), SimulatedClock()),
}


class BusyPin(MockPin):
    """As lgpio answers for a pin that another program holds."""

    def __init__(self, factory, info):
        if info.name == "GPIO26":
            raise Exception("GPIO busy")
        super().__init__(factory, info)


@pytest.mark.parametrize("part", OPENERS)
def test_a_busy_pin_is_named_and_the_others_are_released(part, monkeypatch):
    with MockFactory(pin_class=BusyPin) as factory:
        monkeypatch.setattr(Device, "pin_factory", factory)
        with pytest.raises(InputError, match=r"pin 26 \(GPIO busy\)"):
            OPENERS[part](26)
        OPENERS[part](16).close()
