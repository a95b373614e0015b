"""An instrument's template with real drivers in place of simulated ones."""

import re
from contextlib import contextmanager

from gpiozero import Device
from gpiozero.pins.mock import MockFactory

from edge.config import read_config, set_up
from edge.instruments import kind_of
from hardware.simulated.clock import SimulatedClock


def write_wired(folder, instrument, *tables):
    """Each of `tables` is a heading and the keys that take the place of its next `driver`."""
    text = kind_of(instrument).template.read_text(encoding="utf-8")
    for heading, keys in tables:
        pattern = rf'(?m)^(\[{re.escape(heading)}\].*\n)driver = "simulated"'
        text, found = re.subn(pattern, rf"\1{keys}", text, count=1)
        assert found, heading
    # Each simulated pack takes a while to freeze, so only the first two are kept.
    text = re.sub(r"(\npacks = \[\n.*\n.*\n)(?: .*\n)*", r"\1", text)
    path = folder / f"{instrument}.toml"
    path.write_text(text, encoding="utf-8")
    return path


@contextmanager
def wired(folder, instrument, broker, *tables):
    config = read_config(write_wired(folder, instrument, *tables), broker)
    with set_up(config, SimulatedClock()) as setup:
        yield config, setup


@contextmanager
def mock_pins():
    before, Device.pin_factory = Device.pin_factory, MockFactory()
    try:
        yield Device.pin_factory
    finally:
        Device.pin_factory.close()
        Device.pin_factory = before
