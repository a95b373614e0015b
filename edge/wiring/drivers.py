"""Every driver, by its role and the name that a configuration gives it.

A driver is its keys and a function that opens it. That function does the importing, so the base
install runs without the bus libraries. The instrument supplies the `simulated` part itself.
"""

from edge.wiring import sensors
from edge.wiring.parts import Driver, Role, Wiring
from hardware.interfaces import Camera, Encoder, Heater, Output, Thermometer, VoltageInput
from shared_models.fields import REQUIRED, Integer, Quantity, Settings, Switch, Text
from shared_models.units import LENGTH, RATE, TIME


def i2c_keys(address: int) -> tuple[Integer, Integer]:
    return (
        Integer("bus", "the I²C bus", (0, 99), 1),
        Integer("address", "on that bus", (0x08, 0x77), address),
    )


def serial_keys(baud: int) -> tuple[Text, Integer]:
    return (
        Text("port", "the serial port, best by its name in /dev/serial/by-id", REQUIRED),
        Integer("baud", "the port's speed", (300, 4_000_000), baud),
    )


_SPI = (
    Integer("bus", "the SPI bus", (0, 9), 0),
    Integer("chip_select", "on that bus: 0 for CE0, 1 for CE1", (0, 31), 0),
)
_SPI_PLACE = ("bus", "chip_select")
_LOGGER = serial_keys(9600)
_LOGGER_PLACE = ("port", "column")
_PIN = (
    Integer("pin", "its BCM pin number", (0, 27), REQUIRED),
    Switch("active_low", "whether a low pin switches it on, as on most relay boards", False),
)


def _gpio(keys: Settings, wiring: Wiring) -> Output:
    from hardware.outputs.gpio_output import GpioOutput

    return GpioOutput(keys["pin"], keys["active_low"])


def _rate(*rates_hz: int) -> sensors.Step:
    return sensors.Step("rate", "pictures a second", RATE, rates_hz, 4)


_WARM_UP = Quantity("warm_up", "the datasheet's wait after power-on", TIME, (0, 3600), 240.0)
_VIDEO = Text("port", "the video device, best by its name in /dev/v4l/by-id", REQUIRED)
_ENCODER = (
    _PIN[0],
    Integer("second_pin", "the other channel of a quadrature encoder", (0, 27)),
    Quantity(
        "pulse", "the belt's travel from one pulse to the next", LENGTH, (1e-5, 0.02), REQUIRED
    ),
)


def _mlx90640(keys: Settings, wiring: Wiring) -> Camera:
    from hardware.cameras.mlx90640 import Mlx90640

    bus = wiring.buses.i2c(keys["bus"])
    return Mlx90640(bus, keys["address"], wiring.clock, keys["rate"], keys["warm_up"])


def _gy_mcu90640(keys: Settings, wiring: Wiring) -> Camera:
    from hardware.cameras.gy_mcu90640 import GyMcu90640

    port = wiring.buses.serial(keys["port"], keys["baud"])
    return GyMcu90640(port, keys["baud"], wiring.clock, keys["rate"], keys["warm_up"])


def _lepton(keys: Settings, wiring: Wiring) -> Camera:
    from hardware.cameras.lepton import COLUMNS, STREAM_ROWS, Lepton
    from hardware.cameras.v4l2 import V4l2Video

    return Lepton(V4l2Video(keys["port"], COLUMNS, STREAM_ROWS), wiring.clock)


def _mlx90614(keys: Settings, wiring: Wiring) -> Camera:
    from hardware.cameras.mlx90614 import Mlx90614

    return Mlx90614(wiring.buses.i2c(keys["bus"]), keys["address"], wiring.clock)


def _gpio_encoder(keys: Settings, wiring: Wiring) -> Encoder:
    from hardware.sensors.gpio_encoder import GpioEncoder

    return GpioEncoder(keys["pin"], keys["second_pin"], keys["pulse"])


# Every real one reads as of a black body; the station applies the food's emissivity.
CAMERA: Role[Camera] = Role(
    "camera",
    {
        "mlx90640": Driver((*i2c_keys(0x33), _rate(4, 8, 16, 32), _WARM_UP), _mlx90640),
        "gy-mcu90640": Driver((*serial_keys(115_200), _rate(2, 4, 8), _WARM_UP), _gy_mcu90640),
        "lepton": Driver((_VIDEO,), _lepton, extra="lepton"),
        "mlx90614": Driver(i2c_keys(0x5A), _mlx90614),
    },
)
ENCODER: Role[Encoder] = Role("encoder", {"gpio": Driver(_ENCODER, _gpio_encoder, place=("pin",))})
THERMOMETER: Role[Thermometer] = Role(
    "thermometer",
    {
        "max31856": Driver((*_SPI, *sensors.MAX31856), sensors.open_max31856, _SPI_PLACE),
        "max31855": Driver(_SPI, sensors.open_max31855, _SPI_PLACE),
        "ds18b20": Driver(sensors.DS18B20, sensors.open_ds18b20, ("id",)),
        "serial": Driver((*_LOGGER, *sensors.LOGGED_C), sensors.open_logged_c, _LOGGER_PLACE),
    },
    sensors.CALIBRATION,
    sensors.calibrated,
)
VOLTAGE: Role[VoltageInput] = Role(
    "voltage",
    {
        "ads1115": Driver(
            (*i2c_keys(0x48), *sensors.ADS1115), sensors.open_ads1115, ("bus", "address", "input")
        ),
        "serial": Driver((*_LOGGER, *sensors.LOGGED_V), sensors.open_logged_v, _LOGGER_PLACE),
    },
)
HEATER: Role[Heater] = Role(
    "heater",
    {"gpio": Driver((*_PIN, *i2c_keys(0x48), *sensors.HEATER), sensors.open_heater, ("pin",))},
)
OUTPUT: Role[Output] = Role("output", {"gpio": Driver(_PIN, _gpio, place=("pin",))})
