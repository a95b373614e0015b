"""The coldest core that a curve allows, where the oven's temperature is not given.

A curve shows how steeply the temperature fell inward from the surface, more than how far. For the
same steepness, the parabola of a very hot oven has the warmest core. Steam or water, which hold the
surface at their own temperature, leave the coldest: in a sphere, twice as far below the surface.
"""

from shared_models.cooling.line import Line
from shared_models.cooling.oven import Oven, Profile


class SteamedLine(Line):
    """The same line, had its items come out of steam or water."""

    def __init__(self, line: Line) -> None:
        for name, value in line.__dict__.items():  # MicroPython has no `copy`.
            setattr(self, name, value)
        self.oven = _Steam(line.geometry, None, line.oven.initial_c)


class _Steam(Oven):
    """A cooker of any temperature, whose Biot number is the highest."""

    def profile(self, level_c: float, rate_k: float) -> Profile:
        steam_c = level_c + rate_k / self._decays[-1]
        return self._profile(steam_c if steam_c > self.initial_c else None, level_c, rate_k)
