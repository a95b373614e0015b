"""Copies of one run in every guise, and honest runs that are as alike as runs can be."""

import csv
from pathlib import Path

import numpy as np
import pytest

from host.calibration.repeats import RunReadings, refuse_repeats
from host.instruments.cooling.teaching.examples import from_recordings
from shared_models.errors import InputError

PIECE = Path(__file__).parents[2] / "formats" / "taught-v1" / "piece.csv"
TIMES_S = np.arange(0.0, 700.0)


def run(seed, step_k=0.01, noise_k=0.08, start_c=78.0):
    """A surface and a core that cool toward 19 °C."""
    noise = np.random.default_rng(seed).normal(0, noise_k, (2, len(TIMES_S)))
    shapes = np.exp(-np.sqrt(TIMES_S / 900)), 1.3 / (1.3 + (TIMES_S / 1100) ** 2)
    return np.vstack([TIMES_S, rounded(19 + (start_c - 19) * np.array(shapes) + noise, step_k)])


def rounded(values, step):
    return np.round(values / step) * step


def changed(table, change):
    return np.vstack([table[0], change(table[1:])])


def check(*tables):
    refuse_repeats(
        [RunReadings(f"r{n}.csv", t[0], {0: t[1], 1: t[2]}) for n, t in enumerate(tables)]
    )


def with_a_cell_mended(table):
    table = table.copy()
    table[1, 250] += 3
    return table


COPIES = {
    "exact": lambda t: t,
    "stated °F": lambda t: changed(t, lambda c: (rounded(1.8 * c + 32, 0.1) - 32) / 1.8),
    "unstated °F": lambda t: changed(t, lambda c: rounded(1.8 * c + 32, 0.1)),
    "whole °F": lambda t: changed(t, lambda c: (rounded(1.8 * c + 32, 1) - 32) / 1.8),
    "there and back": lambda t: changed(
        t, lambda c: rounded((rounded(1.8 * c + 32, 0.1) - 32) / 1.8, 0.01)
    ),
    "kelvin": lambda t: changed(t, lambda c: c + 273.15),
    "tenths": lambda t: changed(t, lambda c: rounded(c, 0.1)),
    "whole degrees": lambda t: changed(t, lambda c: rounded(c, 1)),
    "single precision": lambda t: t.astype(np.float32).astype(float),
    "another clock": lambda t: t + np.array([[3600.4], [0], [0]]),
    "times in minutes": lambda t: np.vstack([60 * rounded(t[0] / 60, 0.001), t[1:]]),
    "first row cut": lambda t: t[:, 1:] - np.array([[1], [0], [0]]),
    "last row cut": lambda t: t[:, :-1],
    "the middle": lambda t: t[:, 130:420] - np.array([[130], [0], [0]]),
    "every fifth row": lambda t: t[:, 3::5],
    "rows missing": lambda t: np.delete(t, [0, 17, 18, 300], axis=1),
    "a cell mended": with_a_cell_mended,
}


@pytest.mark.parametrize("step_k", [1e-6, 0.01, 0.1, 0.25])
@pytest.mark.parametrize("guise", COPIES)
def test_a_copy_is_refused_by_name(guise, step_k):
    first, copy = run(1, step_k), COPIES[guise](run(1, step_k))
    for pair in ((first, copy), (copy, first)):
        with pytest.raises(InputError, match=r"r2\.csv repeats r0\.csv"):
            check(pair[0], run(2, step_k), pair[1])


def test_two_overlapping_parts_in_different_units_are_one_run():
    with pytest.raises(InputError):
        check(run(1)[:, :450], COPIES["stated °F"](run(1))[:, 300:])


@pytest.mark.parametrize("noise_k", [0.01, 0.08, 0.4])
@pytest.mark.parametrize("step_k", [1e-6, 0.01, 0.1, 0.25])
def test_runs_that_differ_only_in_their_noise_are_not_refused(step_k, noise_k):
    check(*(run(seed, step_k, noise_k) for seed in range(8)))


@pytest.mark.parametrize("noise_k", [0.0, 0.08])
@pytest.mark.parametrize("step_k", [0.01, 0.1, 0.5, 1.0])
def test_runs_a_little_apart_are_not_refused_even_on_a_coarse_logger(step_k, noise_k):
    check(*(run(n, step_k, noise_k, 74 + 0.3 * n) for n in range(8)))


@pytest.mark.parametrize("digits", [1, 2, 6])
def test_a_taught_piece_counts_once_however_its_copy_was_rounded(digits):
    heading, rows = PIECE.read_text().split("\n", 1)

    def copied(warmer_k):
        table = list(csv.reader(rows.splitlines()))
        for row in table:
            row[3] = float(row[3]) + warmer_k
            row[3:6] = [round(float(cell), digits) for cell in row[3:6]]
        return "\n".join([heading, *(",".join(map(str, row)) for row in table)])

    texts = {"a.csv": PIECE.read_text(), "b.csv": copied(1.5), "c.csv": copied(0.0)}
    examples = from_recordings(texts.items())
    assert len(examples.pieces) == 2
    assert [(r.name, r.aside[:23]) for r in examples.readings if r.aside] == [
        ("a.csv", "c.csv is the same piece")
    ]
