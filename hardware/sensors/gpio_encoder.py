"""A belt's encoder on a Raspberry Pi's pins."""

from contextlib import ExitStack

from gpiozero import DigitalInputDevice

from hardware.pins import claim


class GpioEncoder:
    """Counts pulses on pins that are pulled up. gpiozero's debouncing loses some, so it is off.

    With one pin, every pulse counts forward. With two in quadrature the count is signed, so a
    belt that trembles on the edge of a pulse goes nowhere.
    """

    def __init__(self, pin: int, second_pin: int | None, pulse_m: float) -> None:
        pins = [pin] if second_pin is None else [pin, second_pin]
        self._step_m = pulse_m / (2 * len(pins))
        self._steps = 0
        with ExitStack() as stack:
            inputs = [stack.enter_context(claim(DigitalInputDevice, n, pull_up=True)) for n in pins]
            self._held = stack.pop_all()
        self._levels = [bool(each.is_active) for each in inputs]
        for channel, each in enumerate(inputs):
            self._listen(each, channel)

    def read_m(self) -> float:
        return self._steps * self._step_m

    def close(self) -> None:
        self._held.close()

    def _listen(self, source: DigitalInputDevice, channel: int) -> None:
        source.when_activated = lambda: self._change(channel, True)
        source.when_deactivated = lambda: self._change(channel, False)

    def _change(self, channel: int, level: bool) -> None:
        """Going forward, the first pin moves away from the second's level, which then follows."""
        levels = self._levels
        levels[channel] = level
        forward = len(levels) == 1 or (levels[0] != levels[1]) == (channel == 0)
        self._steps += 1 if forward else -1
