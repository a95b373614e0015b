"""The kinds of piece, and the height maps of one piece of a kind."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Indices = NDArray[np.intp]

POINTS = 4  # A height map has this many points along each side of a finite volume.
FOLDED, DOUBLED, ICY = MISHAPS = ("folded", "doubled", "icy")
_ROOM = 1.25  # A map reaches this far beyond the even outline, for the uneven one.

# A form maps a place, from -1 to 1 along and across, to its distance from the spine (1 at the
# outline) and to the thickness of the spine there (1 at its thickest).
Form = Callable[[Floats, Floats], tuple[Floats, Floats | float]]


def _oval(u: Floats, v: Floats) -> tuple[Floats, float]:
    return np.hypot(u, v), 1.0


def _block(u: Floats, v: Floats) -> tuple[Floats, float]:
    return np.cbrt(np.abs(u * u * u) + np.abs(v * v * v)), 1.0


def _teardrop(u: Floats, v: Floats) -> tuple[Floats, Floats]:
    return np.hypot(u, v / (0.93 - 0.33 * u)), 0.4 + 0.6 * np.exp(-((u + 0.4) ** 2) / 0.7)


def _capsule(u: Floats, v: Floats) -> tuple[Floats, float]:
    return np.hypot(np.maximum(np.abs(u) - 0.7, 0) / 0.3, v), 1.0


def _club(u: Floats, v: Floats) -> tuple[Floats, Floats]:
    girth = (
        0.34 + 0.66 * np.exp(-((u + 0.45) ** 2) / 0.35) + 0.14 * np.exp(-((u - 0.9) ** 2) / 0.03)
    )
    ends = np.maximum(-0.55 - u, 0) / 0.45 + np.maximum(u - 0.82, 0) / 0.18
    return np.hypot(ends, v / girth), girth


def _annulus(u: Floats, v: Floats) -> tuple[Floats, float]:
    return np.abs(np.hypot(u, v) - 0.7) / 0.3, 1.0


class Kind(NamedTuple):
    """A product's average piece. The figures are plausible ones, not measurements."""

    form: Form
    length_m: float
    width_m: float
    thickness_m: float
    cell_m: float  # The side of a finite volume, seen from above.
    flatness: float  # 2 gives a round section, and more a flat top.
    belly: float  # The share of the rounding that is on the underside.
    unevenness: float  # Of the outline, as a share of its radius.
    conductivity_w_per_m_k: float
    capacity_j_per_m3_k: float
    wet: float  # The share of the surface that still evaporates freely once its film has gone.


KINDS = {
    "fillet": Kind(_teardrop, 0.130, 0.070, 0.022, 0.0055, 2.6, 0.15, 0.045, 0.49, 3.70e6, 0.22),
    "patty": Kind(_oval, 0.095, 0.092, 0.014, 0.0050, 12.0, 0.3, 0.015, 0.42, 3.45e6, 0.25),
    "sausage": Kind(_capsule, 0.080, 0.024, 0.024, 0.0032, 2.0, 0.5, 0.01, 0.39, 3.40e6, 0.12),
    "nugget": Kind(_block, 0.045, 0.032, 0.015, 0.0035, 5.0, 0.3, 0.05, 0.41, 3.25e6, 0.10),
    "meatball": Kind(_oval, 0.033, 0.033, 0.031, 0.0034, 2.0, 0.45, 0.02, 0.43, 3.50e6, 0.20),
    "drumstick": Kind(_club, 0.120, 0.048, 0.038, 0.0046, 2.0, 0.4, 0.03, 0.45, 3.50e6, 0.16),
    "ring": Kind(_annulus, 0.085, 0.085, 0.018, 0.0042, 2.6, 0.35, 0.02, 0.42, 3.40e6, 0.15),
}


class Shape(NamedTuple):
    """Heights over the belt, at points `step_m` apart: (along, across). Both are 0 off it."""

    bottom_m: Floats
    top_m: Floats
    step_m: float

    @property
    def volume_m3(self) -> float:
        return float((self.top_m - self.bottom_m).sum()) * self.step_m**2


def scaled(kind: Kind, scale: float) -> Kind:
    sizes = ("length_m", "width_m", "thickness_m", "cell_m")
    return kind._replace(**{name: scale * getattr(kind, name) for name in sizes})


def can_fold(kind: Kind) -> bool:
    return kind.length_m > 4 * kind.thickness_m


def shape_of(kind: Kind, seed: int, variation: float, mishap: str = "") -> Shape:
    """One piece. `variation` is the standard deviation of its thickness, as a share."""
    chance = np.random.default_rng([seed, 0])
    size, long, wide, thick = variation * chance.standard_normal(4).clip(-2.5, 2.5)
    # A round piece is as much wider as it is thicker.
    wide = 0.8 * thick if kind.belly >= 0.4 else 0.5 * wide
    half_length_m = kind.length_m / 2 * math.exp(0.6 * size + 0.5 * long)
    half_width_m = kind.width_m / 2 * math.exp(0.6 * size + wide)
    thickness_m = kind.thickness_m * math.exp(0.6 * size + 0.8 * thick)

    step_m = kind.cell_m / POINTS
    along, across = (
        np.arange(-(count := math.ceil(_ROOM * half_m / step_m)), count, dtype=np.float32) + 0.5
        for half_m in (half_length_m, half_width_m)
    )
    u, v = along[:, None] * (step_m / half_length_m), across * (step_m / half_width_m)
    unevenness = kind.unevenness * min(variation / 0.07, 1.5)
    u, v = (each + unevenness * waves(u, v, chance) for each in (u, v))
    rim, spine = kind.form(u, v)
    fullness = np.sqrt(1 - np.minimum(rim, 1) ** kind.flatness)
    full_m = thickness_m * spine * (1 + 0.7 * unevenness * waves(u, v, chance))
    bottom_m, depth_m = kind.belly * full_m * (1 - fullness), full_m * fullness
    depth_m[fullness < 0.15] = 0.0
    if mishap == FOLDED:
        bottom_m, depth_m = _folded(bottom_m, depth_m, chance.uniform(0.5, 0.62))
    elif mishap == DOUBLED:
        bottom_m, depth_m = _doubled(bottom_m, depth_m, chance.uniform(0.05, 0.25, 2))
    return _cropped(np.where(depth_m > 0, bottom_m, 0), depth_m, step_m)


def waves(u: Floats, v: Floats, chance: np.random.Generator) -> Floats:
    """A smooth random field, with a standard deviation of 1 and a wave or so from -1 to 1."""
    draws = chance.uniform(-1, 1, (3, 3)).tolist()
    first, second, third = (np.sin(3.5 * (a * u + b * v) + math.pi * c) for a, b, c in draws)
    field: Floats = (first + second + third) * math.sqrt(2 / 3)
    return field


def _folded(bottom_m: Floats, depth_m: Floats, share: float) -> tuple[Floats, Floats]:
    """The tail is laid back over the rest, in full contact."""
    crease = int(share * len(depth_m))
    tail_m = depth_m[crease:][::-1][-crease:]
    kept_m = depth_m[:crease].copy()
    kept_m[-len(tail_m) :] += tail_m
    return bottom_m[:crease], kept_m


def _doubled(bottom_m: Floats, depth_m: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Its like lies on it, head to tail and a little to one side, in full contact."""
    shifts = [int(share * side) for share, side in zip(shares, depth_m.shape, strict=True)]
    after, before = [(0, shift) for shift in shifts], [(shift, 0) for shift in shifts]
    upper_m = np.pad(depth_m[::-1, ::-1], before)
    return np.pad(bottom_m, after, mode="edge"), np.pad(depth_m, after) + upper_m


def _cropped(bottom_m: Floats, depth_m: Floats, step_m: float) -> Shape:
    """To the piece's own box, then filled up to whole finite volumes."""
    along, across = (np.flatnonzero(depth_m.any(axis=axis)) for axis in (1, 0))
    box = slice(along[0], along[-1] + 1), slice(across[0], across[-1] + 1)
    spare = [-side % POINTS for side in depth_m[box].shape]
    padding = [(count // 2, count - count // 2) for count in spare]
    bottom_m, depth_m = (np.pad(each[box], padding) for each in (bottom_m, depth_m))
    return Shape(bottom_m.astype(np.float32), (bottom_m + depth_m).astype(np.float32), step_m)
