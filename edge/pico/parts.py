"""What both instruments are opened from: the configuration that the host has checked."""

import json
from collections.abc import Mapping
from typing import Any

from edge.instruments import Setup
from edge.pico.flash import Folder, State, read_text
from edge.products import Products, ReadProduct
from hardware.interfaces import Clock, Thermometer
from hardware.pico.board import SpiChip
from hardware.pico.clock import TickClock
from hardware.sensors import max31855, max31856
from hardware.sensors.corrected import CorrectedThermometer
from shared_models.correction import Correction


def set_up(method: str, read_product: ReadProduct) -> Setup:
    config = json.loads(read_text("config.json"))
    folder: Any = Folder(".")
    state: Any = State()
    products = Products(config, folder, method, read_product, state)
    clock: Any = TickClock()  # Only a station needs one that repeats.
    return Setup(config, folder, clock, products, state)


def open_thermometer(keys: Mapping[str, Any], clock: Clock) -> Thermometer:
    opener = open_max31856 if keys["driver"] == "max31856" else open_max31855
    return corrected(opener(keys, clock), keys) if keys["calibration"] else opener(keys, clock)


def open_max31856(keys: Mapping[str, Any], clock: Clock) -> Thermometer:
    spi = SpiChip(keys["chip_select"], max31856.SPI_MODE)
    return max31856.Max31856(spi, clock, keys["type"], keys["mains"])


def open_max31855(keys: Mapping[str, Any], clock: Clock) -> Thermometer:
    return max31855.Max31855(SpiChip(keys["chip_select"], max31855.SPI_MODE), clock)


def corrected(raw: Thermometer, keys: Mapping[str, Any]) -> Thermometer:
    return CorrectedThermometer(raw, Correction.parse(read_text(keys["calibration"])))
