"""Fitting the table that a device sums to the simulator's responses.

`python -m host.instruments.probe.fit_table` rewrites the published design's table in shared_models.
"""

import base64
import struct
import textwrap
from itertools import product
from pathlib import Path

import numpy as np
from numpy.polynomial import chebyshev

from edge.files import write_text
from host.instruments.probe.design import Design, Material, design_from
from host.instruments.probe.simulator import Simulator
from host.progress import progress
from host.reading.numbers import Floats
from shared_models.probe import point_table
from shared_models.probe.point_table import CONDUCTIVITY, CONTACT, HEAT_CAPACITY, TIME, TIME_TERMS

# Chebyshev points along conductivity, heat capacity, contact, sensor and time.
_POINTS = (11, 7, 9, 5, TIME_TERMS)
_NEGLIGIBLE = 3e-6
_MOST_TERMS = 3400  # A microcontroller has room for no more.
# The sensor may be off by this share of the way to the nearest interface. Beyond that, the rise is
# not smooth.
_SENSOR_PLAY = 0.55


def sensor_play_m(design: Design) -> float:
    """How far the sensor is from its place when its coordinate is 1."""
    gap_m = (design.filler_length_m - design.heater_length_m) / 2
    interfaces_m = (0.0, gap_m, gap_m + design.heater_length_m, design.filler_length_m)
    return _SENSOR_PLAY * min(abs(design.sensor_m - place_m) for place_m in interfaces_m)


def fit_table(design: Design) -> str:
    """The design's table, in base 64."""
    simulator = Simulator(design)
    nodes = [chebyshev.chebpts1(count) for count in _POINTS]
    sensors_m = design.sensor_m + sensor_play_m(design) * nodes[3]
    times_s = [TIME.value(x) for x in nodes[4]]
    rises = []
    cases = list(product(*nodes[:3]))
    for first, second, third in progress(cases, "Simulating", len(cases)):
        food = Material(CONDUCTIVITY.value(first), HEAT_CAPACITY.value(second))
        responses = simulator.responses(food, CONTACT.value(third), sensors_m)
        rises.append([response.rise_k(times_s, 1.0) for response in responses])
    # The logarithm compresses the wide range. Adding 1 saves terms on the tiny early rises.
    scale_k_per_w = float(np.float32(np.median(rises)))
    series = np.log1p(np.array(rises) / scale_k_per_w).reshape(_POINTS)
    for along in nodes:  # Each pass fits the first axis and moves it to the end.
        inverse = np.linalg.inv(chebyshev.chebvander(along, len(along) - 1))
        series = np.tensordot(series, inverse, (0, 1))
    return base64.b64encode(struct.pack("<f", scale_k_per_w) + _packed(series)).decode()


def _packed(series: Floats) -> bytes:
    """Rows of half floats, then rows of what those rounded off."""
    least = max(_NEGLIGIBLE, np.sort(_largest_to_come(series), axis=None)[-_MOST_TERMS:][0])
    rounded = series.astype(np.float16)
    return _rows(rounded.astype(float), least) + _rows(series - rounded, least)


def _rows(series: Floats, least: float) -> bytes:
    """Each row is cut after its last term that is over `least`."""
    counts = (_largest_to_come(series) > least).sum(axis=-1)
    return b"".join(
        struct.pack(f"<5B{count}e", *orders, count, *series[orders][:count])
        for orders, count in np.ndenumerate(counts)
        if count
    )


def _largest_to_come(series: Floats) -> Floats:
    return np.maximum.accumulate(np.abs(series)[..., ::-1], axis=-1)


def _write_published() -> None:
    lines = "".join(f'    "{line}"\n' for line in textwrap.wrap(fit_table(design_from({})), 92))
    write_text(
        Path(point_table.__file__).with_name("point_published.py"),
        '"""The published probe\'s table. `host.instruments.probe.fit_table` writes it."""\n\n'
        f"TABLE = (\n{lines})\n",
    )


if __name__ == "__main__":
    _write_published()
