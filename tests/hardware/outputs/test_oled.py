import queue
import threading
import time

import pytest
from luma.core.device import dummy
from luma.core.error import DeviceNotFoundError

from hardware.interfaces import Screen, SensorError
from hardware.outputs import oled
from hardware.outputs.oled import Oled, render
from shared_models.errors import InputError

PASSED = Screen("PASS", "Core -24.1 ± 1.2 °C", "beef", "L-17")


class Display(dummy):
    """luma's stand-in, which can also be slow or unplugged."""

    def __init__(self):
        super().__init__(mode="1")
        self.drawn = queue.Queue()
        self.free = threading.Event()
        self.free.set()
        self.plugged = True

    def display(self, image):
        self.free.wait()
        if not self.plugged:
            raise OSError("remote I/O error")
        super().display(image)
        self.drawn.put(self.image.tobytes())


def test_a_stuck_display_holds_nothing_up_and_then_shows_the_newest():
    display = Display()
    display.free.clear()
    panel = Oled(display)
    for seconds in range(60):
        panel.show(Screen("HOLD", "", "beef", "", seconds))
    panel.show(PASSED)
    display.free.set()
    assert any(display.drawn.get(timeout=10) == render(PASSED).tobytes() for _ in range(2))
    panel.close()
    assert display.image.getbbox() is None


def test_an_unplugged_display_is_reported_until_it_returns():
    display = Display()
    panel = Oled(display)

    def works():
        panel.show(PASSED)
        time.sleep(0.01)
        try:
            return panel.entries() == []
        except SensorError:
            return False

    for display.plugged in (False, True):
        assert any(works() == display.plugged for _ in range(1000))
    panel.close()


def test_every_part_of_a_screen_is_drawn():
    changes = {"word": "FAIL", "detail": "冷凍", "product": "cod", "lot": "9", "seconds_left": 5}
    screens = [PASSED, *(PASSED._replace(**{key: value}) for key, value in changes.items())]
    assert len({render(screen).tobytes() for screen in screens}) == len(screens)


def test_a_long_reason_turns_its_pages():
    screen = PASSED._replace(detail=" ".join(f"word{number}" for number in range(15)))
    first, second, third = (render(screen, page).tobytes() for page in range(3))
    assert first == third != second


def test_a_missing_display_is_refused(monkeypatch):
    def absent(**_):
        raise DeviceNotFoundError("I2C device not found")

    monkeypatch.setattr(oled, "i2c", absent)
    with pytest.raises(InputError, match="no ssd1306 display answers at 0x3c"):
        oled.open_oled("ssd1306", 1, 0x3C)
