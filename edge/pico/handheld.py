"""The handheld on a Pico."""

from typing import Any

from edge.freezer.check import Check
from edge.freezer.config import read_product
from edge.freezer.handheld import Handheld
from edge.instruments import Setup
from edge.pico.device import Device
from edge.pico.parts import open_thermometer, set_up
from hardware.pico.board import open_i2c
from hardware.pico.panel import PinPanel
from hardware.sensors.ads1115 import Ads1115

_FINE_CLOCK_S = 8 * 3600  # Beyond this, single precision begins to blur the samples' times.


def open_device() -> Device:
    return Device(set_up("freezer", read_product), _open, _FINE_CLOCK_S)


def _open(setup: Setup) -> Handheld:
    config, clock, keys = setup.settings, setup.clock, setup.settings["signal"]
    i2c: Any = open_i2c()
    signal = Ads1115(i2c, clock, keys["address"], keys["input"], keys["range"], keys["rate"])
    block = open_thermometer(config["block"], clock)
    check = Check(setup.products.job.model, config["duration_s"], config["warmest_block_c"])
    panels = [PinPanel(config["pins"], clock)]
    return Handheld(signal, block, check, panels, setup.products, clock, config["sensor"])
