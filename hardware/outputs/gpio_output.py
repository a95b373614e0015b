"""A relay, valve or transistor on one of a Raspberry Pi's pins."""

import warnings

from gpiozero import GPIOZeroError, OutputDevice, PinFactoryFallback

from shared_models.errors import InputError


class GpioOutput:
    """Off from the moment the pin is claimed. Once released it floats, so fit a pull resistor."""

    def __init__(self, pin: int, active_low: bool) -> None:
        try:
            with warnings.catch_warnings(action="ignore", category=PinFactoryFallback):
                self._device = OutputDevice(pin, active_high=not active_low, initial_value=False)
        except (GPIOZeroError, OSError) as error:
            raise InputError(
                f"cannot use pin {pin} ({error}); check its number, and that this is a "
                "Raspberry Pi and you are in its gpio group"
            ) from None

    def set(self, on: bool) -> None:
        if not self._device.closed:
            self._device.value = on

    def close(self) -> None:
        self.set(False)
        self._device.close()
