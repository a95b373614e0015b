"""One piece's way through a humid oven and then the room.

The whole piece is solved as if it left the oven at once, and each point's history is then counted
from that point's own exit. That holds while the belt outruns conduction: at 1 mm/s, heat spreads
0.15 mm in the time that the belt needs for the same distance.
"""

import math
from typing import NamedTuple

import numpy as np

from hardware.simulated.pieces.heat import BELTS, Air, Body
from hardware.simulated.pieces.shapes import ICY, Floats, Indices, Kind, Shape, shape_of, waves
from hardware.simulated.pieces.volumes import cut
from shared_models.errors import InputError

ROOT_STEP = 0.5  # Histories are kept at ages whose square roots, in √s, are this far apart.
USUAL_DELAY_S = 50.0
COOK_TIMES_S = (20.0, 7200.0)
_OVEN_H_W_PER_M2_K = 45.0
_FIRST_STEPS_S = (0.25, 0.5, 1.0, 2.0, 4.0)  # Steam heats a cold skin very quickly.
_ICY_C = (-45.0, -20.0)  # These stand for ice, as `Body` explains.


class Recipe(NamedTuple):
    """What all the pieces of a stretch of production share."""

    kind: Kind
    variation: float
    belt: str
    initial_c: float
    oven_c: float
    cook_s: float
    room: Air


class History(NamedTuple):
    """Rows are ages since the oven, `ROOT_STEP` apart in their square root."""

    cold_c: Floats  # The point that was coldest on leaving.
    surface_c: Floats  # (age, patch of the upper surface)
    patches: Indices  # The patch at each point of the height map; -1 off the piece.


def oven_air(oven_c: float, emissivity: float) -> Air:
    """The steam is turned down with the heat: the dew point is 80 °C in an oven at 180 °C."""
    return Air(oven_c, min(26 + 0.3 * oven_c, 92.0), _OVEN_H_W_PER_M2_K, emissivity)


def cook_and_cool(recipe: Recipe, shape: Shape, seed: int, mishap: str, until_s: float) -> History:
    """Pieces also differ in what no camera sees: their start, their flesh and their draught."""
    chance, kind = np.random.default_rng([seed, 1]), recipe.kind
    unlike = min(recipe.variation / 0.07, 1.5)
    start, flesh, oven, room, wet = unlike * chance.standard_normal(5).clip(-2.5, 2.5)
    volumes = cut(shape)
    _, along_m, across_m = volumes.middle_m[:, : len(volumes.area_m2)]
    u, v = 2 * along_m / kind.length_m, 2 * across_m / kind.width_m
    body = Body(
        volumes,
        kind.conductivity_w_per_m_k * (1 + 0.02 * flesh),
        kind.capacity_j_per_m3_k,
        chance.uniform(*_ICY_C) if mishap == ICY else max(recipe.initial_c + start, -1.0),
        BELTS[recipe.belt],
        np.minimum(kind.wet * np.exp(0.08 * wet + 0.25 * unlike * waves(2 * u, 2 * v, chance)), 1),
        np.exp(0.05 * unlike * waves(u, v, chance)),
    )
    air = oven_air(recipe.oven_c, recipe.room.emissivity)
    for duration_s in (*_FIRST_STEPS_S, recipe.cook_s - sum(_FIRST_STEPS_S)):
        body.expose(air, duration_s, 1 + 0.03 * oven)

    coldest = int(body.cells_c.argmin())
    skins, patches = np.unique(volumes.seen, return_inverse=True)
    if skins[0] < 0:
        skins, patches = skins[1:], patches - 1
    ages_s = (ROOT_STEP * np.arange(math.ceil(math.sqrt(until_s) / ROOT_STEP) + 2)) ** 2
    cold_c, surface_c = [], []
    for duration_s in np.diff(ages_s, prepend=0.0).tolist():
        body.expose(recipe.room, duration_s, 1 + 0.02 * room)
        cold_c.append(body.cells_c[coldest])
        surface_c.append(body.skin_c[skins])
    return History(
        np.array(cold_c), np.array(surface_c, np.float32), patches.reshape(volumes.seen.shape)
    )


def at_age_c(history_c: Floats, age_s: float) -> float:
    ages_s = (ROOT_STEP * np.arange(len(history_c))) ** 2
    return float(np.interp(age_s, ages_s, history_c))


def cook_time_s(recipe: Recipe, reached_c: float) -> float:
    """The time in the oven after which the average piece reaches `reached_c`, 50 s later."""
    even = recipe._replace(variation=0.0)
    shape = shape_of(recipe.kind, 0, 0.0)

    def excess_k(cook_s: float) -> float:
        history = cook_and_cool(even._replace(cook_s=cook_s), shape, 0, "", USUAL_DELAY_S)
        return at_age_c(history.cold_c, USUAL_DELAY_S) - reached_c

    times_s = [COOK_TIMES_S[0]]
    excesses_k = [excess_k(times_s[0])]
    while excesses_k[-1] < 0 and times_s[-1] < COOK_TIMES_S[1]:
        times_s.append(min(max(1.6 * times_s[-1], 150.0), COOK_TIMES_S[1]))
        excesses_k.append(excess_k(times_s[-1]))
    if excesses_k[0] >= 0 or excesses_k[-1] < 0:
        low_c, high_c = excesses_k[0] + reached_c, max(excesses_k) + reached_c
        reach = f"at least {low_c:.0f}" if excesses_k[0] >= 0 else f"at most {high_c:.0f}"
        raise InputError(
            f"in an oven at {recipe.oven_c:g} °C this piece reaches {reach} °C, "
            f"not {reached_c:g} °C; change one of the two"
        )
    (short_s, long_s), (short_k, long_k) = times_s[-2:], excesses_k[-2:]
    for _ in range(8):
        cook_s = short_s + (long_s - short_s) * short_k / (short_k - long_k)
        if abs(found_k := excess_k(cook_s)) < 0.1:
            break
        if found_k < 0:
            short_s, short_k = cook_s, found_k
        else:
            long_s, long_k = cook_s, found_k
    return cook_s
