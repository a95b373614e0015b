"""What real loggers and rooms add to a record, beyond white noise."""

import math

import numpy as np


def correlated(rng, times_s, memory_s):
    """A stationary Gauss-Markov process of standard deviation 1."""
    values = [rng.normal()]
    for kept in np.exp(-np.diff(times_s) / memory_s):
        values.append(kept * values[-1] + math.sqrt(1 - kept**2) * rng.normal())
    return np.array(values)


def lagged(times_s, values, lag_s, start=0.0):
    """Through a first-order sensor that reads `start` at time 0. Exact for straight stretches."""
    read, last_s, last, out = start, 0.0, start, []
    for time_s, value in zip(times_s, values, strict=True):
        if time_s > last_s:
            behind = (value - last) / (time_s - last_s) * lag_s
            read = value - behind + (read - last + behind) * math.exp((last_s - time_s) / lag_s)
        last_s, last = time_s, value
        out.append(read)
    return np.array(out)


def imperfect(name, rng, times_s, values, size, noise, start=0.0):
    """`values` with white `noise`, and the imperfections in `name`, each of about `size`.

    A lag is of 1 to 5 readings, from `start`. A spike is of 40 sizes, and a converter's step of 3.
    """
    times_s, values = np.asarray(times_s), np.array(values, float)
    span_s, step_s = times_s[-1] - times_s[0], times_s[1] - times_s[0]
    shares = (times_s - times_s[0]) / span_s
    if "lag" in name:
        values = lagged(times_s, values, step_s * rng.uniform(1, 5), start)
    if "spike" in name:
        values[rng.integers(len(values) // 8, len(values) - 1)] += 40 * size
    added = {
        "filtered": lambda: correlated(rng, times_s, 4 * step_s),
        "wander": lambda: correlated(rng, times_s, span_s * rng.uniform(0.03, 0.3)),
        "drift": lambda: 2 * rng.normal() * shares + rng.normal() * shares**2,
        # The mains, or a compressor, as the sampling aliases it.
        "ripple": lambda: 1.4 * np.sin(2 * np.pi * (shares * rng.uniform(4, 40) + rng.random())),
    }
    for part, shape in added.items():
        if part in name:
            values += size * shape()
    values += rng.normal(0, noise, len(values))
    if "steps" in name:
        values = (np.round(values / (3 * size) + (grid := rng.random())) - grid) * 3 * size
    return values
