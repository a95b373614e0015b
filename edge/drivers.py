"""Every driver, by its role and the name that a configuration gives it.

A driver is its keys and a function that opens it. That function does the importing, so the base
install runs without the bus libraries. The instrument supplies the `simulated` part itself.
"""

from edge.parts import Driver, Role, Wiring
from hardware.interfaces import Camera, Output, Thermometer, VoltageInput
from shared_models.fields import REQUIRED, Integer, Settings, Switch, Text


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


_PIN = (
    Integer("pin", "its BCM pin number", (0, 27), REQUIRED),
    Switch("active_low", "whether a low pin switches it on, as on most relay boards", False),
)


def _gpio(keys: Settings, wiring: Wiring) -> Output:
    from hardware.gpio_output import GpioOutput

    return GpioOutput(keys["pin"], keys["active_low"])


CAMERA: Role[Camera] = Role("camera", {})
THERMOMETER: Role[Thermometer] = Role("thermometer", {})
VOLTAGE: Role[VoltageInput] = Role("voltage", {})
OUTPUT: Role[Output] = Role("output", {"gpio": Driver(_PIN, _gpio, place=("pin",))})
