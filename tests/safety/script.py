"""What goes wrong in a trial, and when."""

import math
from typing import NamedTuple

SHUTTER, DROPOUT, BELT_STOP = "shutter", "dropout", "belt stop"
RESTART, POWER_CUT, STALL = "restart", "power cut", "stall"
FULL_DISK, CLOCK_STEP, CHANGEOVER = "full disk", "clock step", "changeover"

# The range of each one's duration, for an instrument whose measurement takes about a minute.
DURATIONS_S = {
    SHUTTER: (0.5, 40.0),
    DROPOUT: (0.3, 20.0),
    RESTART: (1.0, 30.0),
    POWER_CUT: (1.0, 30.0),
    STALL: (0.5, 40.0),
    FULL_DISK: (60.0, 400.0),
    CLOCK_STEP: (1.0, 1.0),
    CHANGEOVER: (1.0, 1.0),
}


class Mishap(NamedTuple):
    start_s: float
    end_s: float
    kind: str

    def __str__(self):
        return f"{self.kind} {self.start_s:.1f} to {self.end_s:.1f} s"


def between(chance, low, high):
    """Evenly on a logarithmic scale."""
    return math.exp(chance.uniform(math.log(low), math.log(high)))


def write_script(chance, durations_s, length_s, rounds):
    """In each round every kind in `durations_s` comes, and lasts a time within its range.

    They come close together, so that they overlap and yet leave a calm stretch. The disk fills
    first, as often as not. What befalls the measuring comes once more, at any time.
    """
    round_s, script = length_s / rounds, []
    for number in range(rounds):
        first_s = (number + chance.choice((0.0, 0.3, 0.6))) * round_s
        for kind, range_s in durations_s.items():
            is_first = kind == FULL_DISK and chance.random() < 0.5
            starts_s = [first_s if is_first else first_s + chance.uniform(0, 0.3 * round_s)]
            if kind in (SHUTTER, DROPOUT, BELT_STOP, STALL):
                starts_s.append((number + chance.random()) * round_s)
            script += [Mishap(at_s, at_s + between(chance, *range_s), kind) for at_s in starts_s]
    return sorted(script)


def spans(script, kind):
    """When there is a mishap of this kind, with those that overlap joined."""
    joined = []
    for start_s, end_s, _ in (each for each in script if each.kind == kind):
        if joined and start_s <= joined[-1][1]:
            start_s, last_s = joined.pop()
            end_s = max(end_s, last_s)
        joined.append((start_s, end_s))
    return joined


def is_within(spans_s, time_s):
    return any(start_s <= time_s < end_s for start_s, end_s in spans_s)
