"""Teaching and judging on the bench's 3-D pieces, and holding the items against their truth."""

import math
from functools import cache

from edge.cooling.belt import Belt, View
from hardware.interfaces import Frame
from hardware.simulated.pieces.run import Run, turned_down
from host.instruments.cooling.teaching.fitting import teach
from host.instruments.cooling.teaching.frames import from_frames
from shared_models.foods.catalogue import find_food
from shared_models.taught.model import Model
from shared_models.taught.result import Product
from shared_models.verdict import Limit

DELAY_S = 50.0
LIMIT = Limit(74.0, safe_above=True)
FOOD = find_food("chicken-breast").properties(60.0)
# A small, quick line, for tests that need a taught set but not the best one.
PATTIES = {"piece": "patty", "scale": 0.7, "rows": 44, "columns": 56}


class Frames:
    """A run, as `host.instruments.cooling.frames.Recording` gives a file."""

    def __init__(self, run):
        self._frames_c = run.frames_c
        self.count, self.rows, self.columns = run.frames_c.shape

    def __iter__(self):
        return (frame_c.ravel() for frame_c in self._frames_c)


def view_of(run):
    return View(run.optics.pixel_m, run.speed_m_per_s, run.optics.oven_distance_m)


def examples_of(run, share=0.75, delay_s=DELAY_S):
    notes = [(f"row {at}", *row) for at, row in enumerate(run.probed(delay_s, share))]
    return from_frames(Frames(run), run.optics.fps, view_of(run), delay_s, notes)


def taught_on(table, count=56, delay_s=DELAY_S, **view):
    """The set from a run in which the oven is turned down, with three pieces in four probed."""
    return teach(examples_of(Run(table, count, turned_down(count), **view), 0.75, delay_s), FOOD)


@cache
def patty_examples():
    return examples_of(Run({**PATTIES, "seed": 1}, 48, turned_down(48)))


@cache
def patty_set():
    return teach(patty_examples(), FOOD)


def belt_for(run, taught, limit=LIMIT):
    product = Product(taught and Model(taught), limit)
    return Belt(view_of(run), product, run.optics.rows, run.optics.columns)


def judge(run, taught, limit=LIMIT, frames_c=None):
    belt, items = belt_for(run, taught, limit), []
    for time_s, frame_c in zip(run.times_s, run if frames_c is None else frames_c, strict=True):
        items += belt.see(Frame(float(time_s), frame_c.ravel().tolist()))
    return items + belt.finish()


def paired(run, items):
    """Each item with the piece whose middle is nearest, and how many were not found just once."""

    def apart_m(piece, item):
        along_m = run.speed_m_per_s * (piece.left_oven_s - item.left_oven_s)
        return math.hypot(along_m, piece.across_m - item.across_m)

    pairs = [(item, min(run.pieces, key=lambda piece: apart_m(piece, item))) for item in items]
    near = {id(piece) for item, piece in pairs if apart_m(piece, item) < 0.03}
    return pairs, len(run.pieces) + len(items) - 2 * len(near)
