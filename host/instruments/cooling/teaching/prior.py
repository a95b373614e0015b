"""The prior for a taught product: what simulation predicts before any reading is fitted.

Nobody is asked for the thickness, the oven or the air. Instead, many production lines are drawn at
random whose pieces look like the taught ones. On each, pieces vary as real ones do, which gives
that line's slopes of the cold spot against the features. The slopes' mean and spread over the lines
are the prior.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.special import ndtr

from edge.cooling.measuring.regions import regions
from edge.cooling.measuring.surface_map import SurfaceMap, fit_weights
from edge.cooling.tracking.parting import depths
from host.instruments.cooling.teaching.conduction import CoolingHistory, Pieces, cook_and_cool
from host.reading.numbers import Floats
from shared_models.foods import Properties
from shared_models.taught.features import NAMES, Window
from shared_models.taught.model import HOLDS_S

_SEED = 1  # The same readings always give the same set.
_LINES = 48
_MATCHING_ROUNDS = 4
_VARIED_LINES = 24
_MOST_CELLS = 150
_PATCHES = 8
_MIXES = 12
# No reading checks how fast the cold spot rises, and that depends on a thickness which the camera
# hardly sees. The bench's thinnest patties rise over twice as fast as their simulated lines do.
_HOLD_MARGIN = 3.0
# The range of each thing that is unknown of a line, drawn evenly in its logarithm.
_UNKNOWNS = {
    "thickness": (0.08, 1.1),  # It is a share of the width.
    "flatness": (1.6, 8.0),  # 2 is an ellipse in section.
    "wet": (0.01, 0.9),
    "oven_c": (95.0, 240.0),
    "dew_c": (40.0, 92.0),
    "oven_h": (12.0, 90.0),
    "fourier": (0.15, 2.5),  # The time in the oven.
    "room_c": (10.0, 32.0),
    "room_h": (6.0, 35.0),
}
# What varies from piece to piece on one line, with a usual standard deviation. Temperatures are in
# kelvin, and the others are shares. These are judgements, not measurements, so each is drawn from
# half to twice its value.
_VARIATIONS = {
    "thickness": 0.05,
    "size": 0.04,
    "flatness": 0.1,
    "initial_c": 2.0,
    "wet": 0.2,
    "oven_c": 5.0,
    "dew_c": 1.0,
    "oven_h": 0.06,
    "room_h": 0.05,
    "patches": 0.15,
}
# The camera and its grid of pixels add this noise to a piece's features, in the order of `NAMES`.
_NOISE = np.array([0.15, 0.04, 0.015, 0.15, 0.06, 0.15, 0.06, 0.01, 0.03])
# A line must match the mean piece's seven temperatures and its cold spot this closely.
_MATCH_K = np.array([1.0, 0.4, 0.15, 1.0, 0.4, 1.0, 0.4, 0.7])

Track = Callable[[Sequence[int]], Iterable[int]]


class Prior(NamedTuple):
    slopes: Floats
    covariance: Floats
    hold_drops_k: list[float]  # How much colder the cold spot may have been, `HOLDS_S` earlier.


class _Outline:
    """A taught piece's outline and regions, on a grid that is coarse enough to simulate."""

    def __init__(self, surface: SurfaceMap, pixel_m: float) -> None:
        depth = depths(surface.cells)
        weights = regions(surface, depth)
        assert weights is not None
        stride = int(np.ceil(np.sqrt(len(depth) / _MOST_CELLS) - 0.25)) or 1
        cells = np.array(list(depth))
        corner = cells.min(axis=0)
        at = tuple(((cells - corner) // stride + 1).T)
        shape = tuple(axis.max() + 2 for axis in at)
        counts, sums = np.zeros(shape), np.zeros(shape)
        np.add.at(counts, at, 1)
        np.add.at(sums, at, np.array(list(depth.values())) - 0.5)
        self.regions = np.zeros((3, *shape))
        for grid, region in zip(self.regions, weights[1:], strict=True):
            np.add.at(grid, tuple(((weights.cells - corner) // stride + 1).T), region)
        inside = (2 * counts >= stride**2) | self.regions.any(axis=0)
        edge_m = pixel_m * inside * sums / np.maximum(counts, 1)
        self.cell_m = stride * pixel_m
        self.width_m = 2 * edge_m.max() + pixel_m / 2
        self.inward = edge_m / (self.width_m / 2)


class _Simulator:
    def __init__(self, outline: _Outline, food: Properties, window: Window, delay_s: float) -> None:
        self.outline = outline
        self._food = food
        self._window = window
        self._delay_s = delay_s

    def run(self, scores: Floats, changes: dict[str, Floats]) -> tuple[Floats, CoolingHistory]:
        """Each piece's features, then its cold spot. `scores` are the unknowns' normal scores."""
        history = cook_and_cool(self._pieces(scores, changes), self._food, self._delay_s)
        phases = np.array(self._window.phases(history.ages_s))
        read = np.argsort(np.abs(phases))[: max(np.count_nonzero(np.abs(phases) < 1.1), 4)]
        weights = np.array(fit_weights(phases[read].tolist()))
        means_c = np.einsum("apxy,rxy->rap", history.surface_c[read], self.outline.regions)
        thick, tips, rim = weights @ means_c
        area = 2 * np.ravel(changes.get("size", 0.0)) + np.zeros(len(scores))
        outputs = [*thick, *(tips - thick)[:2], *(rim - thick)[:2], area, 0 * area]
        return np.array([*outputs, history.cold_spot_c[-1]]).T, history

    def _pieces(self, scores: Floats, changes: dict[str, Floats]) -> Pieces:
        low, high = np.log(list(_UNKNOWNS.values())).T
        values = np.exp(low + (high - low) * ndtr(scores)).T[..., None, None]
        line = dict(zip(_UNKNOWNS, values, strict=True))
        usual_m = line["thickness"] * self.outline.width_m
        oven_s = line["fourier"] * (usual_m / 2) ** 2 / self._food.diffusivity_m2_per_s
        line |= {"initial_c": np.full_like(oven_s, 6.0), "size": np.ones_like(oven_s)}
        for name, change in changes.items():
            line[name] = line[name] + change if name.endswith("_c") else line[name] * np.exp(change)
        section = (1 - (1 - self.outline.inward) ** line["flatness"]) ** (1 / line["flatness"])
        pieces = (
            self.outline.cell_m * line["size"],
            self.outline.width_m * line["thickness"] * section,
            *(line[name] for name in ("initial_c", "wet", "oven_c", "dew_c", "oven_h")),
            oven_s,
            line["room_c"],
            line["room_h"],
        )
        return Pieces(*(each.astype(np.float32) for each in pieces))


def physics_prior(
    usual: SurfaceMap,
    pixel_m: float,
    food: Properties,
    window: Window,
    delay_s: float,
    means: Floats,
    track: Track = iter,
) -> Prior:
    """`means` are the probed pieces' mean features, and last their mean reading."""
    random = np.random.default_rng(_SEED)
    simulator = _Simulator(_Outline(usual, pixel_m), food, window, delay_s)
    lines = _matching_lines(simulator, means, random)
    slopes, drops_k = [], []
    for line in track(range(len(lines))):
        effects, history = _effects(simulator, lines[line], random)
        slopes += [_slopes(effects, random) for _ in range(_MIXES)]
        drops_k.append(_hold_drops_k(history))
    hold_drops_k = (_HOLD_MARGIN * np.max(drops_k, axis=0)).tolist()
    return Prior(np.mean(slopes, axis=0), np.cov(np.transpose(slopes)), hold_drops_k)


def _matching_lines(simulator: _Simulator, means: Floats, random: np.random.Generator) -> Floats:
    """Lines whose usual piece looks like the taught one.

    This is the ensemble smoother with multiple data assimilation of Emerick and Reynolds.
    """
    matched = [*range(len(_MATCH_K) - 1), -1]
    scores = random.standard_normal((_LINES, len(_UNKNOWNS)))

    def misses() -> Floats:
        return np.asarray((simulator.run(scores, {})[0] - means)[:, matched] / _MATCH_K)

    # Early rounds trust the data least, since the lines are then far off.
    inflations = 4.0 ** np.arange(_MATCHING_ROUNDS, 0, -1)
    for inflation in inflations * np.sum(1 / inflations):
        missed = misses()
        joint = np.cov(scores.T, missed.T)
        crossed, own = np.split(joint[:, len(_UNKNOWNS) :], [len(_UNKNOWNS)])
        gain = np.linalg.solve(own + inflation * np.eye(len(own)), crossed.T)
        scores -= (missed + np.sqrt(inflation) * random.standard_normal(missed.shape)) @ gain
    return scores[np.argsort(np.sum(misses() ** 2, axis=1))[:_VARIED_LINES]]


def _effects(
    simulator: _Simulator, line: Floats, random: np.random.Generator
) -> tuple[Floats, CoolingHistory]:
    """What one standard deviation of each variation, and then of each wet patch, does."""
    *plain, _ = _VARIATIONS
    count, inward = 1 + len(plain) + _PATCHES, simulator.outline.inward
    rows = np.eye(count)[:, 1:, None, None]
    changes = {name: _VARIATIONS[name] * rows[:, at] for at, name in enumerate(plain)}
    reach = random.uniform(0.1, 0.4) * np.sqrt(np.count_nonzero(inward))
    patches = gaussian_filter(random.standard_normal((count, *inward.shape)), (0, reach, reach))
    patches *= _VARIATIONS["patches"] / patches.std() / np.sqrt(_PATCHES)
    patches[:-_PATCHES] = 0
    changes["wet"] = changes["wet"] + patches
    outputs, history = simulator.run(np.tile(line, (count, 1)), changes)
    return outputs[1:] - outputs[0], history


def _slopes(effects: Floats, random: np.random.Generator) -> Floats:
    """The best linear estimate of the cold spot, for one draw of how much each thing varies."""
    scales = 2 ** random.uniform(-1, 1, len(_VARIATIONS))
    scaled = effects * np.append(scales, [scales[-1]] * (_PATCHES - 1))[:, None]
    # Larger pieces may be thicker, or, if they are portioned by weight, thinner.
    link = random.uniform(-0.5, 0.9)
    scaled[:2] = np.sqrt(1 - link**2) * scaled[0], scaled[1] + link * scaled[0]
    features, cold_spot = scaled[:, :-1], scaled[:, -1]
    noise = _NOISE * 2 ** random.uniform(-1, 1, len(NAMES))
    return np.linalg.solve(features.T @ features + np.diag(noise**2), features.T @ cold_spot)


def _hold_drops_k(history: CoolingHistory) -> Floats:
    """For each hold, the most that any piece's cold spot lay below its last value during it."""
    starts_s = history.ages_s[-1] - np.array(HOLDS_S)
    drops_k = [c[-1] - np.interp(starts_s, history.ages_s, c) for c in history.cold_spot_c.T]
    return np.maximum.accumulate(np.max(drops_k, axis=0, initial=0.0))
