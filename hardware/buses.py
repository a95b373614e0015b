"""The wires that drivers talk over, and how Linux provides them.

`I2c` and `Spi` are the part of MicroPython's `machine.I2C` and `machine.SPI` that the drivers
use, so one driver serves a Pi and a Pico. A failed transfer raises `OSError`. A driver never
closes these two, since it may share them.
"""

import os
from pathlib import Path
from typing import Protocol

import serial

from hardware.errors import SensorError
from shared_models.errors import InputError

_SPI_HZ = 1_000_000
_SERIAL_WAIT_S = 0.05
_SERIAL_WRITE_S = 0.5
_MOST_SERIAL_BYTES = 65_536


class I2c(Protocol):
    def readfrom_mem(self, address: int, register: int, count: int, *, addrsize: int = 8) -> bytes:
        """Send the register's number, of `addrsize` bits, then read after a repeated start."""

    def writeto_mem(
        self, address: int, register: int, data: bytes, *, addrsize: int = 8
    ) -> None: ...


class Spi(Protocol):
    def write_readinto(self, sent: bytes, received: bytearray) -> None:
        """One exchange, with the chip selected throughout; `machine.SPI` leaves that to you."""


class Serial(Protocol):
    """A port that comes back by itself. While it is away, calls raise `SensorError`."""

    def read(self) -> bytes:
        """Whatever has arrived; empty after a twentieth of a second of silence."""

    def write(self, data: bytes) -> None: ...

    def close(self) -> None: ...


class Buses(Protocol):
    """Where drivers get their wires. `InputError` if this computer has no such bus."""

    @property
    def one_wire(self) -> Path:
        """The folder in which the kernel lists 1-Wire sensors."""

    def i2c(self, bus: int) -> I2c: ...

    def spi(self, bus: int, chip_select: int, mode: int) -> Spi: ...

    def serial(self, port: str, baud: int) -> Serial: ...


class LinuxBuses:
    """Imports each bus's library only when that bus is asked for."""

    one_wire = Path("/sys/bus/w1/devices")

    def i2c(self, bus: int) -> I2c:
        return LinuxI2c(bus)

    def spi(self, bus: int, chip_select: int, mode: int) -> Spi:
        return LinuxSpi(bus, chip_select, mode)

    def serial(self, port: str, baud: int) -> Serial:
        return SerialPort(port, baud)


class LinuxI2c:
    """Uses plain I²C messages, because SMBus block calls stop at 32 bytes."""

    def __init__(self, bus: int) -> None:
        from smbus2 import SMBus, i2c_msg

        self._message = i2c_msg
        try:
            self._bus = SMBus(bus)
        except OSError as error:
            raise _no_bus(f"/dev/i2c-{bus}", "i2c", error) from None

    def readfrom_mem(self, address: int, register: int, count: int, *, addrsize: int = 8) -> bytes:
        answer = self._message.read(address, count)
        self._bus.i2c_rdwr(self._message.write(address, register.to_bytes(addrsize // 8)), answer)
        return bytes(answer)

    def writeto_mem(self, address: int, register: int, data: bytes, *, addrsize: int = 8) -> None:
        self._bus.i2c_rdwr(self._message.write(address, register.to_bytes(addrsize // 8) + data))


class LinuxSpi:
    def __init__(self, bus: int, chip_select: int, mode: int) -> None:
        from spidev import SpiDev

        self._device = SpiDev()
        try:
            self._device.open(bus, chip_select)
            self._device.mode, self._device.max_speed_hz = mode, _SPI_HZ
        except OSError as error:
            raise _no_bus(f"/dev/spidev{bus}.{chip_select}", "spi", error) from None

    def write_readinto(self, sent: bytes, received: bytearray) -> None:
        received[:] = bytes(self._device.xfer2(list(sent)))


class SerialPort:
    """Opens on first use, and again after any failure, so a cable may be pulled and put back."""

    def __init__(self, port: str, baud: int) -> None:
        self._name = port
        self._baud = baud
        self._port: serial.Serial | None = None

    def read(self) -> bytes:
        try:
            port = self._opened()
            return bytes(port.read(min(port.in_waiting, _MOST_SERIAL_BYTES) or 1))
        except OSError as error:
            raise self._lost(error) from None

    def write(self, data: bytes) -> None:
        try:
            self._opened().write(data)
        except OSError as error:
            raise self._lost(error) from None

    def close(self) -> None:
        port, self._port = self._port, None
        if port is not None:
            port.close()

    def _opened(self) -> serial.Serial:
        if self._port is None:
            try:
                self._port = serial.Serial(
                    self._name,
                    self._baud,
                    timeout=_SERIAL_WAIT_S,
                    write_timeout=_SERIAL_WRITE_S,
                    exclusive=True,  # Two readers would each get half of the bytes.
                )
            except OSError:
                raise
            except Exception as error:  # pyserial lets ValueError and termios.error through.
                raise OSError(str(error)) from None
        return self._port

    def _lost(self, error: OSError) -> SensorError:
        self.close()
        if isinstance(error, serial.SerialTimeoutException):
            advice = "takes no data; check its cable"
        elif not os.path.exists(self._name):
            advice = "is not there; plug it in, or look for its name in /dev/serial/by-id"
        elif not os.access(self._name, os.R_OK | os.W_OK):
            advice = "is not open to this user; add the user to the dialout group"
        else:
            advice = "does not work as a serial port; check its cable, and that nothing else has it"
        return SensorError(f"{self._name} {advice}")


def _no_bus(path: str, kind: str, error: OSError) -> InputError:
    return InputError(
        f"cannot open {path} ({error.strerror}); switch the bus on with "
        f"'sudo raspi-config nonint do_{kind} 0', and add this user to the {kind} group"
    )
