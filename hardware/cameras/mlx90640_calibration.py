"""From an MLX90640's counts to temperatures, by Adafruit's port of the maker's code.

Only its arithmetic is used. Its own reading waits for ever, fixes the emissivity and shares one
set of tables among all cameras. The way round that is private, so its version is pinned.
"""

import math
from collections.abc import Sequence

import adafruit_mlx90640 as library

from hardware.cameras.mlx90640_picture import COLUMNS, PIXELS, check_own_temperature
from hardware.errors import SensorError

_FIRST_PIXEL = 64
_MOST_BAD = 4  # The datasheet's limit.
_MOST_STRAY = 8
_NEVER_ZERO = (33, 52, 54)  # α, Kv and Kta: the library would scale a zero up for ever.
_INVALID = 0x7FFF
# The auxiliary words, which follow the pixels, in which the maker's driver looks for that mark.
_AUXILIARY = ((0, 1), (8, 19), (20, 23), (24, 33), (40, 51), (52, 55), (56, 64))
_NO_CALIBRATION = "the camera's calibration cannot be read; check its wires, or replace it"
_NO_SENSE = "the camera's data make no sense; check its wires and supply"


def is_marked_invalid(ram: Sequence[int], subpage: int) -> bool:
    """The maker's test: an auxiliary word, or the first of one of the subpage's rows, says so."""
    return _INVALID in ram[subpage * COLUMNS : PIXELS : 2 * COLUMNS] or any(
        _INVALID in ram[PIXELS + start : PIXELS + end] for start, end in _AUXILIARY
    )


class Calibration(library.MLX90640):  # type: ignore[misc]
    """One camera's constants, from the 832 words of its EEPROM."""

    def __init__(self, eeprom: Sequence[int]) -> None:
        words = enumerate(eeprom[_FIRST_PIXEL:])
        self._bad = frozenset(index for index, word in words if word == 0 or word & 1)
        if len(self._bad) > _MOST_BAD or not all(eeprom[index] for index in _NEVER_ZERO):
            raise SensorError(_NO_CALIBRATION)
        self._skipped = set(self._bad)
        self._pixel = 0
        for name, table in vars(library.MLX90640).items():
            if isinstance(table, list):
                setattr(self, name, table.copy())
        library.eeData[:] = eeprom
        try:
            self._ExtractParameters()
        except ArithmeticError:
            raise SensorError(_NO_CALIBRATION) from None

    def temperatures_c(self, ram: Sequence[int], control: int, subpage: int) -> list[float]:
        """As of a black body. Bad and invalid pixels, and those of the other subpage, are NaN."""
        data, pixels_c = [*ram, control, subpage], [math.nan] * PIXELS
        self._skipped = {at for at in range(PIXELS) if ram[at] == _INVALID} | self._bad
        for _ in range(_MOST_STRAY + 1):
            try:
                check_own_temperature(self._GetTa(data))
                self._CalculateTo(data, 1.0, 0.0, pixels_c)  # A black body mirrors nothing.
            except ArithmeticError:
                break
            except ValueError:  # One stray count has no fourth root, and must not cost the rest.
                self._skipped.add(self._pixel)
            else:
                return [math.nan if i in self._skipped else c for i, c in enumerate(pixels_c)]
        raise SensorError(_NO_SENSE)

    def _IsPixelBad(self, pixel: int) -> bool:  # noqa: N802
        self._pixel = pixel
        return pixel in self._skipped

    def _ExtractDeviatingPixels(self) -> None:  # noqa: N802
        """The library refuses bad pixels that are neighbours; here they are just left out."""
