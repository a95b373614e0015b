"""A button, three LEDs and a buzzer on a Pico's pins. They signal as those on a Pi do."""

import machine

from hardware.interfaces import BUTTON, Clock, Screen
from hardware.outputs.signals import BEEP_GAP_S, BEEPS, BLINK_S


class PinPanel:
    """`entries` also drives the outputs, so call it ten times a second. That debounces too."""

    def __init__(self, pins: list[int], clock: Clock) -> None:
        """`pins` are the button, green, amber, red and the buzzer."""
        self._button = machine.Pin(pins[0], machine.Pin.IN, machine.Pin.PULL_UP)
        self._outputs = [machine.Pin(pin, machine.Pin.OUT, value=0) for pin in pins[1:]]
        self._clock = clock
        self._word = ""
        self._since_s = 0.0
        self._was_pressed = False

    def show(self, screen: Screen) -> None:
        if screen.word != self._word:
            self._word, self._since_s = screen.word, self._clock.monotonic_s()
            self._drive()
            print(screen.word, screen.product, screen.detail)

    def entries(self) -> list[str]:
        self._drive()
        was_pressed, self._was_pressed = self._was_pressed, not self._button.value()
        return [BUTTON] if self._was_pressed and not was_pressed else []

    def close(self) -> None:
        self._word = ""
        self._drive()

    def _drive(self) -> None:
        word, age_s = self._word, self._clock.monotonic_s() - self._since_s
        length_s, count = BEEPS.get(word, (0.0, 0))
        beep, within_s = divmod(age_s, length_s + BEEP_GAP_S)
        amber = word == "READY" or (word == "RETRY" and age_s % (2 * BLINK_S) < BLINK_S)
        levels = word == "PASS", amber, word == "FAIL", beep < count and within_s < length_s
        for at, level in enumerate(levels):
            self._outputs[at].value(level)
