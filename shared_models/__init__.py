"""The estimators, foods and formats that device and host share. No I/O; runs on MicroPython."""

__version__ = "0.1.0"
