"""Recorded thermal frames, in NumPy's .npy files."""

from collections.abc import Iterator
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edge.cooling.belt import MIN_SIDE
from edge.cooling.correcting.flat_field import MAX_SIDE
from edge.cooling.correcting.pictures import READABLE_C
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Quantity
from shared_models.units import RATE, ZERO_C_K

FPS = Quantity("fps", "frames a second", RATE, (0.2, 200.0), REQUIRED)
MAX_FRAMES = 1_000_000
_BACKGROUND_C = (-45.0, 120.0)
_CHECKED_FRAMES = 16
_UNITS = "uint16 in centikelvin or floats in °C"


class FrameFile:
    """A checked file of frames. It is memory-mapped, so it may be larger than memory."""

    def __init__(self, path: Path) -> None:
        self._stored = _mapped(path)
        _check_layout(path, self._stored)
        self.count, self.rows, self.columns = (int(side) for side in self._stored.shape)
        self._check_units(path)

    def __iter__(self) -> Iterator[NDArray[np.float64]]:
        """Each frame in °C, row after row."""
        return map(self._in_c, self._stored)

    def _in_c(self, stored: NDArray[Any]) -> NDArray[np.float64]:
        with np.errstate(all="ignore"):
            values = np.array(stored, dtype=np.float64).ravel()
        return values / 100 - ZERO_C_K if stored.dtype.kind == "u" else values

    def _check_units(self, path: Path) -> None:
        """Whatever else is in view, the cooler part of the picture is a belt in a room."""
        values_c = self._in_c(self._stored[:: self.count // _CHECKED_FRAMES + 1])
        finite_c = values_c[np.isfinite(values_c)]
        if not finite_c.size:
            raise InputError(f"{path} holds no temperatures, only NaN; record it again")
        readable_c = finite_c[(finite_c > READABLE_C[0]) & (finite_c < READABLE_C[1])]
        usual_c = readable_c if readable_c.size > finite_c.size / 4 else finite_c
        background_c = np.quantile(usual_c, 0.1, method="lower")
        if not _BACKGROUND_C[0] < background_c < _BACKGROUND_C[1]:
            raise InputError(
                f"the background in {path} reads {background_c:.4g} °C; "
                f"check the units, which must be {_UNITS}"
            )


def _mapped(path: Path) -> NDArray[Any]:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"cannot read {path}: it is not a regular file")
        with np.errstate(all="ignore"):
            return np.lib.format.open_memmap(path, mode="r")  # Refuses pickled objects.
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, TypeError, OverflowError, SyntaxError, TokenError, RecursionError):
        raise InputError(
            f"{path} is not a .npy file of numbers, or is cut short; "
            "save the frames with numpy.save"
        ) from None


def _check_layout(path: Path, stored: NDArray[Any]) -> None:
    if not (stored.dtype.kind == "f" or (stored.dtype.kind, stored.dtype.itemsize) == ("u", 2)):
        raise InputError(f"{path} holds {stored.dtype.name}; frames must be {_UNITS}")
    if stored.ndim != 3 or not all(MIN_SIDE <= side <= MAX_SIDE for side in stored.shape[1:]):
        raise InputError(
            f"{path} has the shape {stored.shape}; frames must be (time, row, column), "
            f"with {MIN_SIDE} to {MAX_SIDE} rows and columns"
        )
    if not 1 <= len(stored) <= MAX_FRAMES:
        raise InputError(f"{path} holds {len(stored)} frames; give 1 to {MAX_FRAMES:,}")
