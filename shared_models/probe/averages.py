"""A probe's record as a few dozen averages, so that a fit costs the same at any sampling rate."""

import math
from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from shared_models.numerics.wander import Wander

# A share of the curve's height, and what a room or a logger may add to the faintest curve.
_GROSS_WANDER, _FAINT_WANDER_K = 0.05, 0.03


class Averages:
    """Each span's mean time, its times' standard deviation, its mean rise, and that one's error."""

    def __init__(self, noise_k: float) -> None:
        self.noise_k = noise_k
        self.times_s, self.spreads_s, self.rise_k, self.sigmas_k = [array("d") for _ in range(4)]
        self.wander: Wander | None = None  # What the averages stray by, beyond their noise.

    def standardised(self, misses_k: "Sequence[float]") -> list[float]:
        """A model's misses as independent errors, in standard deviations."""
        if self.wander:
            return self.wander.whitened(misses_k)
        return [miss_k / sigma_k for miss_k, sigma_k in zip(misses_k, self.sigmas_k)]

    def is_gross(self) -> bool:
        """Whether it strays too far for any food to be said to explain it."""
        most_k = _GROSS_WANDER * max(self.rise_k) + _FAINT_WANDER_K
        return self.wander is not None and self.wander.size > most_k

    def add(self, times_s: "Sequence[float]", rise_k: "Sequence[float]") -> None:
        """Average one span's readings, if it has any."""
        if count := len(times_s):
            mean_s = sum(times_s) / count
            self.times_s.append(mean_s)
            self.spreads_s.append(math.sqrt(sum((at_s - mean_s) ** 2 for at_s in times_s) / count))
            self.rise_k.append(sum(rise_k) / count)
            self.sigmas_k.append(self.noise_k / math.sqrt(count))
