"""Whether what a fit leaves is noise."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from host.reading.numbers import Floats

_GROUPS = 20
_CHANCE = 1e-3
_HARMLESS = 2e-4  # Of the largest reading. Stehfest's sum is itself about half as far off.


class Residuals(NamedTuple):
    """`pattern` is the size of their smooth part, as a share of the largest reading."""

    rms: float
    pattern: float
    are_noise: bool

    @classmethod
    def of(cls, misses: Floats, readings: Floats) -> "Residuals":
        """The lack-of-fit test: means of consecutive groups, against the noise between samples."""
        groups = np.array_split(misses, min(_GROUPS, len(misses) // 3))
        variance = max(float(np.mean(np.diff(misses) ** 2)) / 2, 1e-30)
        between = sum(len(group) * float(group.mean()) ** 2 for group in groups)
        excess = max(between - len(groups) * variance, 0.0) / len(misses)
        pattern = float(np.sqrt(excess) / np.abs(readings).max())
        by_chance = float(chdtrc(len(groups), between / variance)) > _CHANCE
        return cls(float(np.sqrt(np.mean(misses**2))), pattern, by_chance or pattern < _HARMLESS)
