"""A taught station on the bench's 3-D pieces: the tables in docs/teaching.md.

Every set is taught from 42 readings of 56 pieces, and then judges other pieces than those.
"""

from functools import cache
from pathlib import Path

import numpy as np

from hardware.simulated.pieces.run import OVEN_DISTANCE_M, SPEED_M_PER_S, Run
from tests.helpers.teaching import DELAY_S, LIMIT, judge, paired, taught_on
from tests.validation.page import share, table

PAGE = Path(__file__).parents[2] / "docs" / "teaching.md"
SEEDS = (11, 12, 13)
COUNT = 80
SHAPES = ("fillet", "patty", "sausage", "nugget", "meatball", "drumstick", "ring")
CHANGED = ("fillet", "patty", "sausage")
_UNSAFE_K, _GOOD_K = -1.0, 4.0  # From the limit.
_COOL = {"oven": 165}  # So that there are unsafe pieces to pass.

# Each has what is laid on the belt, what changes after ten pieces, and what the camera adds.
CONDITIONS = {
    "Oven 15 K cooler": ({}, _COOL, {}),
    "The same, and 15 % weaker air": ({}, _COOL | {"h": 10.2}, {}),
    "The same, and 30 % weaker air": ({}, _COOL | {"h": 8.4}, {}),
    "The same, and the camera reads 1.5 K warm": ({}, _COOL, {"warm_k": 1.5}),
    "The same, and 3 K warm": ({}, _COOL, {"warm_k": 3.0}),
    "The same, and each piece stood unseen for 3 s": ({}, _COOL, {"stood_s": 3.0}),
    "The same, and for 10 s": ({}, _COOL, {"stood_s": 10.0}),
    "The same, and pieces touch in their lanes": ({"gap": 0, "lanes": 3}, _COOL, {}),
    "A shorter time in the oven, to 72 °C": ({}, {"reached": 72}, {}),
    "One in five is folded, doubled or icy": ({"mishaps": 0.2}, {}, {}),
}


def write_tables():
    shapes = [
        {"Piece": f"{piece.title()}{' on a mesh' * (belt == 'mesh')}"}
        | _cells([_outcome(piece, belt, seed) for seed in SEEDS])
        for piece, belt in [*((piece, "solid") for piece in SHAPES), ("fillet", "mesh")]
    ]
    changes = [
        {"The line": name}
        | _cells([_outcome(p, "solid", seed, *how) for p in CHANGED for seed in SEEDS[:2]])
        for name, how in CONDITIONS.items()
    ]
    text = PAGE.read_text("utf-8")
    for name, lines in {"shapes": shapes, "changes": changes}.items():
        start, end = f"<!-- {name} -->\n", f"<!-- /{name} -->"
        text = f"{text[: text.index(start)]}{start}{table(lines)}\n{text[text.index(end) :]}"
    PAGE.write_text(text, "utf-8")


@cache
def _taught(piece, belt, seed):
    return taught_on({"piece": piece, "belt": belt, "seed": seed})


def _outcome(piece, belt, seed, laid=None, later=None, camera=None):
    """The miscount, and each item's truth, estimate, half-width and whether it passed."""
    camera = camera or {}
    older_m = OVEN_DISTANCE_M + SPEED_M_PER_S * camera.get("stood_s", 0.0)
    world = {"piece": piece, "belt": belt, "seed": 100 + seed, **(laid or {})}
    run = Run(world, COUNT, {10: later} if later else None, oven_distance_m=older_m)
    frames_c = run.frames_c + camera.get("warm_k", 0.0)
    run.optics = run.optics._replace(oven_distance_m=OVEN_DISTANCE_M)  # As the station believes.
    items = judge(run, _taught(piece, belt, seed), LIMIT, frames_c)
    late_s = camera.get("stood_s", 0.0)
    pairs, miscounted = paired(run, [i._replace(left_oven_s=i.left_oven_s - late_s) for i in items])
    rows = [
        (
            p.reached_c(DELAY_S),
            i.result.reached_c,
            i.result.reached_u95_k,
            i.result.verdict == "pass",
        )
        for i, p in pairs
    ]
    return miscounted, np.array(rows, dtype=float)


def _cells(outcomes):
    true_c, reached_c, u95_k, passed = np.concatenate([rows for _, rows in outcomes]).T
    given, margins_k = np.isfinite(reached_c), true_c - LIMIT.temperature_c
    errors_k = np.abs(reached_c - true_c)[given]
    unsafe, good = margins_k < _UNSAFE_K, margins_k >= _GOOD_K
    return {
        "Pieces": str(COUNT * len(outcomes)),
        "Miscounted": str(sum(miscounted for miscounted, _ in outcomes)),
        "Estimated": share(given.sum(), len(given)),
        "Mean error (K)": f"{errors_k.mean():.1f}" if given.any() else "–",
        "± (K)": f"{np.median(u95_k[given]):.1f}" if given.any() else "–",
        "Covered": share(np.sum(errors_k <= u95_k[given]), given.sum()),
        "Unsafe passes": f"{passed[unsafe].sum():.0f} of {unsafe.sum()}",
        "Good, not passed": f"{np.sum(good) - passed[good].sum():.0f} of {good.sum()}",
    }
