"""A button, three LEDs and a buzzer on a Raspberry Pi's pins."""

import math
import queue
from contextlib import ExitStack
from typing import NamedTuple

from gpiozero import LED, Button, Buzzer

from hardware.interfaces import BUTTON, Clock, Screen
from hardware.outputs.signals import BEEP_GAP_S, BEEPS, BLINK_S
from hardware.pins import claim

_BOUNCE_S = 0.05


class Pins(NamedTuple):
    """BCM numbers. The button closes to ground; the others are on when high."""

    button: int
    green: int
    amber: int
    red: int
    buzzer: int


class GpioPanel:
    """Green is only ever a pass and red a fail. Amber is steady when ready, and blinks to retry."""

    def __init__(self, pins: Pins, clock: Clock) -> None:
        self._clock = clock
        self._presses: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._moved_s = -math.inf
        self._word = ""
        with ExitStack() as stack:
            self._green, self._amber, self._red = (
                stack.enter_context(claim(LED, pin)) for pin in (pins.green, pins.amber, pins.red)
            )
            self._buzzer = stack.enter_context(claim(Buzzer, pins.buzzer))
            button = stack.enter_context(claim(Button, pins.button))
            self._parts = stack.pop_all()
        # gpiozero's own debouncing has lost presses, so contact bounce is timed here.
        button.when_pressed = lambda: self._move(pressed=True)
        button.when_released = lambda: self._move(pressed=False)

    def show(self, screen: Screen) -> None:
        if screen.word == self._word:
            return
        self._word = word = screen.word
        self._green.value, self._red.value = word == "PASS", word == "FAIL"
        self._amber.value = word == "READY"
        if word == "RETRY":
            self._amber.blink(BLINK_S, BLINK_S)
        if word in BEEPS:
            length_s, count = BEEPS[word]
            self._buzzer.beep(length_s, BEEP_GAP_S, count)

    def entries(self) -> list[str]:
        return [self._presses.get() for _ in range(self._presses.qsize())]

    def close(self) -> None:
        for output in (self._green, self._amber, self._red, self._buzzer):
            if not output.closed:
                output.off()
        self._parts.close()

    def _move(self, pressed: bool) -> None:
        now_s = self._clock.monotonic_s()
        if pressed and now_s - self._moved_s >= _BOUNCE_S:
            self._presses.put(BUTTON)
        self._moved_s = now_s
