"""The one error that a faulty part raises. It stands alone so that MicroPython can import it."""


class SensorError(Exception):
    """A sensor gave no usable reading. The message says why, in words for the status topic."""
