"""What the drivers of small chips share. Like them, it runs on MicroPython."""

from hardware.errors import SensorError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from hardware.buses import Spi

_CHIP_C = (-55.0, 125.0)
_CLIPPED = 0.999  # This share of full scale is clipped, as the top count is one short of it.


def signed(value: int, bits: int) -> int:
    """The low `bits` of `value`, as two's complement.

    >>> signed(0x3FFF, 14), signed(0x0193, 14)
    (-1, 403)
    """
    value &= (1 << bits) - 1
    return value - (1 << bits) if value >> (bits - 1) else value


def is_clipped(value_v: float, full_scale_v: float) -> bool:
    return abs(value_v) >= _CLIPPED * full_scale_v


def exchange(spi: "Spi", sent: bytes) -> bytearray:
    received = bytearray(len(sent))
    try:
        spi.write_readinto(sent, received)
    except OSError as error:
        raise SensorError(f"the SPI bus failed ({error})") from None
    return received


def silent(chip: str) -> SensorError:
    """SPI has no acknowledgement, so an absent chip reads as all zeros or all ones."""
    return SensorError(f"the {chip} does not answer; check its power, data and chip select wires")


def check_cold_junction(chip: str, cold_c: float) -> None:
    if not _CHIP_C[0] <= cold_c <= _CHIP_C[1]:
        raise SensorError(f"the {chip} gives {cold_c:.0f} °C for itself; check its wires")
