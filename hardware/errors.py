"""What a part raises in place of a reading. It stands alone so that MicroPython can import it."""


class SensorError(Exception):
    """A sensor gave no usable reading. The message says why, in words for the status topic."""


class WarmingUpError(SensorError):
    """It answers, but holds its readings back until they can be trusted."""
