"""Reaching an instrument's parts without running it."""

import importlib
from contextlib import ExitStack
from typing import Any, Protocol

from edge.instruments import METHODS, Instrument, Setup
from edge.wiring.parts import Part, Parts
from hardware.buses import Buses
from hardware.errors import WarmingUpError
from hardware.interfaces import Camera


class Rig(Protocol):
    """What each instrument's `config.py` makes of its tables."""

    parts: Parts

    def open(self) -> Instrument: ...


def rig_of(instrument: str, setup: Setup, buses: Buses | None = None) -> Rig:
    rig: Rig = importlib.import_module(f"edge.{METHODS[instrument]}.config").Rig(setup, buses)
    return rig


def open_within(stack: ExitStack, part: Part[Any]) -> Any:
    """The part's device, which `stack` will close if it has anything to release."""
    device = part.open()
    if hasattr(device, "close"):
        stack.callback(device.close)
    return device


def is_warming_up(camera: Camera) -> bool:
    """Whether it answers but holds its pictures back. Any other fault is raised."""
    try:
        camera.read()
    except WarmingUpError:
        return True
    return False
