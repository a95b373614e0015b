"""A relay, valve or transistor on one of a Raspberry Pi's pins."""

from gpiozero import OutputDevice

from hardware.pins import claim


class GpioOutput:
    """Off from the moment the pin is claimed. Once released it floats, so fit a pull resistor."""

    def __init__(self, pin: int, active_low: bool) -> None:
        self._device = claim(OutputDevice, pin, active_high=not active_low, initial_value=False)

    def set(self, on: bool) -> None:
        if not self._device.closed:
            self._device.value = on

    def close(self) -> None:
        self.set(False)
        self._device.close()
