"""What a part raises in place of a reading. It stands alone so that MicroPython can import it."""


class SensorError(Exception):
    """A sensor gave no usable reading. The message says why, in words for the status topic."""


class OutOfRangeError(SensorError):
    """It is too hot or too cold to read. `reading_c` is infinite, with that side's sign."""

    def __init__(self, text: str, reading_c: float) -> None:
        super().__init__(text)
        self.reading_c = reading_c


class WarmingUpError(SensorError):
    """It answers, but holds its readings back until they can be trusted."""
