"""What the core does after the oven, if the item is left to cool as it was measured."""

from shared_models.cooling.fit import Fit
from shared_models.cooling.response import FOURIERS

# The earlier nodes lie so close to the exit that the core moves in a straight line.
_FIRST_NODE = 6


class CarryOver:
    """The core's history until it has peaked and `until_s` has passed, or the model ends."""

    def __init__(self, fit: Fit, until_s: float) -> None:
        self.ages_s = [0.0]
        self.core_c = [fit.cooling.profile.core_c]
        for node in range(_FIRST_NODE, len(FOURIERS)):
            self.ages_s.append(FOURIERS[node] / fit.fourier_per_s)
            self.core_c.append(fit.cooling.core_c(node))
            if self.core_c[-1] < self.core_c[-2] and self.ages_s[-1] >= until_s:
                break

    def rise(self) -> tuple[list[float], list[float]]:
        """Ages and temperatures up to the peak, found on a parabola through the warmest points."""
        warmest_c = max(self.core_c)
        top = self.core_c.index(warmest_c)
        if not 0 < top < len(self.core_c) - 1:
            return self.ages_s[: top + 1], self.core_c[: top + 1]
        before_s, after_s = (self.ages_s[top + side] - self.ages_s[top] for side in (-1, 1))
        rising = (self.core_c[top - 1] - warmest_c) / before_s
        falling = (self.core_c[top + 1] - warmest_c) / after_s
        bend = (falling - rising) / (after_s - before_s)
        slope = rising - bend * before_s
        shift_s = -slope / (2 * bend)
        return (
            self.ages_s[:top] + [self.ages_s[top] + shift_s],
            self.core_c[:top] + [warmest_c + slope * shift_s / 2],
        )

    def through(self, until_s: float) -> tuple[list[float], list[float]]:
        """Ages and temperatures up to the peak or the last node within `until_s`, if later."""
        ages_s, core_c = self.rise()
        later = [i for i, age_s in enumerate(self.ages_s) if ages_s[-1] < age_s <= until_s]
        return ages_s + [self.ages_s[i] for i in later], core_c + [self.core_c[i] for i in later]

    def lowest_c(self, until_s: float) -> float | None:
        """The coldest that the core is up to `until_s`; None if the model ends sooner."""
        for index in range(1, len(self.ages_s)):
            if self.ages_s[index] >= until_s:
                start_s, start_c = self.ages_s[index - 1], self.core_c[index - 1]
                share = (until_s - start_s) / (self.ages_s[index] - start_s)
                end_c = start_c + share * (self.core_c[index] - start_c)
                return min(end_c, min(self.core_c[:index]))
        return None
