"""The monitor on a Pico."""

import math

from edge.instruments import Setup
from edge.pico.device import Device
from edge.pico.parts import open_thermometer, set_up
from edge.storage.config import read_plans, read_product
from edge.storage.lots import Calendar, Lots
from edge.storage.monitor import Monitor, Timing


def open_device() -> Device:
    return Device(set_up("storage", read_product), _open, math.inf)


def _open(setup: Setup) -> Monitor:
    config, clock = setup.settings, setup.clock
    timing = Timing(*config["timing"])
    lots = Lots(setup, read_plans(config), Calendar(), False, timing.sample_every_s)
    sensors = {place: open_thermometer(keys, clock) for place, keys in config["sensors"].items()}
    return Monitor(sensors, lots, clock, timing, config["sensor"])
