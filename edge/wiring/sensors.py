"""The keys of the thermometers, voltage inputs and heater, and how each is opened."""

import re

from edge.files import read_calibration
from edge.wiring.parts import Wiring
from hardware.interfaces import Heater, Thermometer, VoltageInput
from hardware.sensors import ads1115, max31855, max31856
from hardware.sensors.corrected import CorrectedThermometer
from hardware.sensors.ds18b20 import Ds18b20
from hardware.sensors.line_logger import LineLogger, LoggedThermometer, LoggedVoltage
from shared_models.correction import Correction
from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Choice, Field, Integer, Quantity, Settings, Text
from shared_models.units import RATE, TIME, VOLTAGE, Dimension

MAX_COLUMNS = 64

_RESISTANCE = Dimension("ohm", "10 or 10ohm", {"ohm": 1.0, "ω": 1.0})


class Step(Field):
    """A quantity that a chip offers in a few steps only."""

    def __init__(
        self, name: str, about: str, dimension: Dimension, steps: tuple[float, ...], default: float
    ) -> None:
        super().__init__(name, about, default)
        self._dimension = dimension
        self._steps = steps

    def read(self, value: object) -> float:
        number = self._dimension.parse(value)
        for step in self._steps:
            if abs(number - step) < 1e-9:
                return step
        offered, unit = ", ".join(map(str, self._steps)), self._dimension.symbol
        raise InputError(f"{number:g} {unit} is not one of {offered} {unit}")


class _OneWireId(Field):
    def read(self, value: object) -> str:
        name = value.strip().lower() if isinstance(value, str) else ""
        if not re.fullmatch("28-[0-9a-f]{12}", name):
            raise InputError(f'{quoted(value)} is not like "28-0000075a1b2c", {self.about}')
        return name


MAX31856 = (
    Choice("type", "the thermocouple's type", max31856.TYPES, "k"),
    Step("mains", "the frequency to filter out", RATE, (50, 60), 50),
)
DS18B20 = (_OneWireId("id", "its name in /sys/bus/w1/devices", REQUIRED),)
ADS1115 = (
    Choice("input", "the two pins, the positive first", ads1115.INPUTS, "a0-a1"),
    Step("range", "the largest voltage of either sign", VOLTAGE, ads1115.RANGES_V, 0.256),
    Step("rate", "conversions a second; slower is quieter", RATE, ads1115.RATES_HZ, 128),
)
_COLUMNS = (
    Integer("columns", "how many values each line has", (1, MAX_COLUMNS), 1),
    Integer("column", "which of them this is, from 1", (1, MAX_COLUMNS), 1),
)
LOGGED_C = (
    *_COLUMNS,
    Choice("unit", "what the logger prints: C, F or K", ("c", "f", "k"), REQUIRED),
    Quantity("max_age", "an older line is a fault", TIME, (0.05, 60.0), 5.0),
)
LOGGED_V = (
    *_COLUMNS,
    Choice("unit", "what the logger prints: V, mV or uV", tuple(VOLTAGE.units), REQUIRED),
    Quantity("max_age", "an older line is a fault", TIME, (0.05, 60.0), 0.25),
    Quantity("range", "the voltage at which the logger clips", VOLTAGE, (1e-3, 100.0), REQUIRED),
)
HEATER = (
    Quantity("shunt", "the resistor in series, across A2-A3", _RESISTANCE, (0.01, 1e4), REQUIRED),
    Step("heater_range", "above the heater's voltage, on A0-A1", VOLTAGE, ads1115.RANGES_V, 4.096),
    Step("shunt_range", "above the shunt's voltage", VOLTAGE, ads1115.RANGES_V, 0.256),
)
CALIBRATION = (Text("calibration", "a file from corecast calibrate sensor"),)


def open_max31856(keys: Settings, wiring: Wiring) -> Thermometer:
    spi = wiring.buses.spi(keys["bus"], keys["chip_select"], max31856.SPI_MODE)
    return max31856.Max31856(spi, wiring.clock, keys["type"], keys["mains"])


def open_max31855(keys: Settings, wiring: Wiring) -> Thermometer:
    spi = wiring.buses.spi(keys["bus"], keys["chip_select"], max31855.SPI_MODE)
    return max31855.Max31855(spi, wiring.clock)


def open_ds18b20(keys: Settings, wiring: Wiring) -> Thermometer:

    return Ds18b20(wiring.buses.one_wire / keys["id"], wiring.clock)


def open_ads1115(keys: Settings, wiring: Wiring) -> VoltageInput:
    i2c, clock = wiring.buses.i2c(keys["bus"]), wiring.clock
    return ads1115.Ads1115(i2c, clock, keys["address"], keys["input"], keys["range"], keys["rate"])


def open_logged_c(keys: Settings, wiring: Wiring) -> Thermometer:

    return LoggedThermometer(_logger(keys, wiring), keys["column"], keys["unit"], keys["max_age"])


def open_logged_v(keys: Settings, wiring: Wiring) -> VoltageInput:

    logger = _logger(keys, wiring)
    return LoggedVoltage(logger, keys["column"], keys["unit"], keys["max_age"], keys["range"])


def open_heater(keys: Settings, wiring: Wiring) -> Heater:
    from hardware.outputs.gpio_output import GpioOutput  # These need the pi extra.
    from hardware.outputs.heater import MeasuredHeater

    switch = GpioOutput(keys["pin"], keys["active_low"])  # It is off even if the rest fails.
    chip = wiring.buses.i2c(keys["bus"]), wiring.clock, keys["address"]
    across_heater = ads1115.Ads1115(*chip, "a0-a1", keys["heater_range"])
    across_shunt = ads1115.Ads1115(*chip, "a2-a3", keys["shunt_range"])
    return MeasuredHeater(switch, across_heater, across_shunt, keys["shunt"])


def calibrated(thermometer: Thermometer, keys: Settings, wiring: Wiring) -> Thermometer:
    if keys["calibration"] is None:
        return thermometer

    try:
        correction = read_calibration(wiring.folder / keys["calibration"], Correction.parse)
    except InputError as error:
        thermometer.close()
        raise InputError(f"{keys.label('calibration')}: {error}") from None
    return CorrectedThermometer(thermometer, correction)


def _logger(keys: Settings, wiring: Wiring) -> LineLogger:
    """The one that listens to this port, however many parts take a column of it."""

    port, baud, columns = keys["port"], keys["baud"], keys["columns"]
    if keys["column"] > columns:
        raise InputError(f"column {keys['column']} is beyond columns = {columns}; raise columns")
    if port not in wiring.shared:
        opened = LineLogger(wiring.buses.serial(port, baud), wiring.clock, columns, port)
        wiring.shared[port] = opened, (baud, columns)
        opened.wait(keys["max_age"])
    if wiring.shared[port][1] != (baud, columns):
        raise InputError(f"another table gives {port} another baud or columns; make them agree")
    logger: LineLogger = wiring.shared[port][0]
    return logger
