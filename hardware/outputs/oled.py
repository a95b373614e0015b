"""A 128 by 64 OLED, drawn from a thread of its own: one picture takes 0.1 s over I²C."""

import math
import textwrap
import threading
import unicodedata
from contextlib import suppress
from typing import Any

from luma.core.error import Error as LumaError
from luma.core.interface.serial import i2c
from luma.oled import device as devices
from PIL import Image, ImageDraw, ImageFont

from hardware.interfaces import Screen, SensorError
from shared_models.errors import InputError

_WIDTH, _HEIGHT = 128, 64
_COLUMNS, _LINES, _LINE_PIXELS = 21, 3, 10
_BANNER_PIXELS = 21
_PAGE_S = 2.5
_CLOSE_S = 1.0
_VERDICTS = ("PASS", "FAIL", "RETRY")


def open_oled(chip: str, bus: int, address: int) -> "Oled":
    """`chip` is luma's name for the controller, such as ssd1306."""
    try:
        return Oled(getattr(devices, chip)(i2c(port=bus, address=address)))
    except (LumaError, OSError) as error:
        raise InputError(
            f"no {chip} display answers at {address:#x} on I²C bus {bus} ({error}); "
            "check the wiring, and that I²C is switched on"
        ) from None


class Oled:
    """Draws the newest screen only. A long reason turns its pages by itself."""

    def __init__(self, device: Any) -> None:
        self._device = device
        self._screen: Screen | None = None
        self._changed = threading.Event()
        self._closing = False
        self._trouble = ""
        self._thread = threading.Thread(target=self._draw, daemon=True)
        self._thread.start()

    def show(self, screen: Screen) -> None:
        self._screen = screen
        self._changed.set()

    def entries(self) -> list[str]:
        if self._trouble:
            raise SensorError(f"the display does not answer ({self._trouble})")
        return []

    def close(self) -> None:
        self._closing = True
        self._changed.set()
        self._thread.join(_CLOSE_S)

    def _draw(self) -> None:
        page = 0
        while not self._closing:
            page = 0 if self._changed.wait(_PAGE_S) else page + 1
            self._changed.clear()
            if self._screen and not self._closing:
                try:
                    self._device.display(render(self._screen, page))
                    self._trouble = ""
                except (LumaError, OSError) as error:
                    self._trouble = str(error) or type(error).__name__
        with suppress(LumaError, OSError):
            self._device.clear()  # A verdict must not outlive the program.


def render(screen: Screen, page: int = 0) -> Image.Image:
    """The word in large letters, a page of the detail, and the product and lot."""
    picture = Image.new("1", (_WIDTH, _HEIGHT))
    draw = ImageDraw.Draw(picture)
    small, large = ImageFont.load_default_imagefont(), ImageFont.load_default(22)
    lit = screen.word in _VERDICTS
    draw.rectangle((0, 0, _WIDTH, _BANNER_PIXELS - 1), fill=lit)
    seconds = "" if screen.seconds_left is None else f" {screen.seconds_left}"
    draw.text((_WIDTH / 2, 10), screen.word + seconds, not lit, large, anchor="mm")
    lines = textwrap.wrap(_latin(screen.detail), _COLUMNS) or [""]
    first = page % math.ceil(len(lines) / _LINES) * _LINES
    for row, line in enumerate(lines[first : first + _LINES]):
        draw.text((1, _BANNER_PIXELS + row * _LINE_PIXELS), line, 1, small)
    draw.line((0, 53, _WIDTH, 53), 1)
    draw.text((1, 53), _footer(_latin(screen.product), _latin(screen.lot)), 1, small)
    return picture


def _footer(product: str, lot: str) -> str:
    """The product and the lot. A long lot keeps its end, which is where lots differ."""
    room = max(_COLUMNS - len(product) - 1, 8)
    if len(lot) > room:
        lot = "~" + lot[1 - room :]
    width = _COLUMNS - len(lot) - bool(lot)
    return f"{product[:width]:{width}} {lot}".rstrip()


def _latin(text: str) -> str:
    """The small font has only Latin-1."""
    return unicodedata.normalize("NFC", text).encode("latin-1", "replace").decode("latin-1")
