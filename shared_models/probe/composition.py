"""Water, fat and protein from thermal properties (MAFF report "Thermal Food Probe", section 7)."""

import math

from shared_models.numerics.eigen import eigenpairs
from shared_models.numerics.vectors import dot
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    Shares = Sequence[float]
    Row = list[float]  # Gives a mix's miss, in standard deviations, by `dot`.

PARTS = ("water", "fat", "protein")
# Eq. 25. Its rows give the sum, the specific heat over water's, and the conductivity in W/mK.
MATRIX = ((1.0, 1.0, 1.0), (1.0, 0.5, 0.3), (0.56, 0.09, 0.16))
WATER_J_PER_KG_K = 4180.0

_VOLUMES_M3_PER_KG = (1 / 995.7, 1 / 917.2, 1 / 1319.5)  # Choi and Okos (1986), at 20 °C.
# How far real meat and fish lie from the linear model: standard deviations, as shares.
_CONDUCTIVITY_SIGMA = 0.12
_SPECIFIC_HEAT_SIGMA = 0.04
_DENSITY_SIGMA = 0.008
NO_MIX = (
    "No mix of water, fat and protein has these properties, so there is no composition. The food "
    "may hold air, ice, sugar or starch; if not, check the power and any density given."
)

_ANY_SPLIT_SIGMA = 1.0  # Of fat less protein. It only settles what the readings leave open.
_MOST_CHI_SQUARE = 14.0
_CORNERS = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
_OUTLINE_POINTS = 48


class Composition:
    """Mass shares in the order of `PARTS`, the ends of their 95 % intervals, and their source."""

    def __init__(self, shares: "Shares", low: "Shares", high: "Shares", model: str) -> None:
        self.shares = shares
        self.low = low
        self.high = high
        self.model = model

    @property
    def density_kg_per_m3(self) -> float:
        return 1 / dot(self.shares, _VOLUMES_M3_PER_KG)

    def as_dict(self) -> dict[str, object]:
        document: dict[str, object] = {"model": self.model}
        for at, part in enumerate(PARTS):
            for suffix, values in (("", self.shares), ("_low", self.low), ("_high", self.high)):
                document[part + suffix] = round(values[at], 4) + 0.0
        return document


def from_matrix(
    conductivity: tuple[float, float],
    heat_capacity: tuple[float, float],
    density: tuple[float, float] | None = None,
) -> Composition | None:
    """The likeliest mix in the physical triangle; None if no mix has these properties.

    Each is a value and its 95 % half-width in SI, the heat capacity by volume. The intervals
    are those of the error ellipse, whose axes come from the singular values, cut by the triangle.
    """
    rows = _rows(conductivity, heat_capacity, density)
    centre, axes = _ellipse(rows)
    candidates = [_best_between(rows, _CORNERS[at - 1], _CORNERS[at]) for at in range(3)]
    best = centre if min(centre) >= 0 else min(candidates, key=lambda mix: _misfit(rows, mix))
    if _misfit(rows, best) > _MOST_CHI_SQUARE:
        return None
    reach = math.sqrt(COVERAGE_95**2 + _misfit(rows, best) - _misfit(rows, centre))
    outline: list[Shares] = []
    for point in range(_OUTLINE_POINTS):
        angle = 2 * math.pi * point / _OUTLINE_POINTS
        along = (reach * math.cos(angle), reach * math.sin(angle))
        outline.append([centre[at] + dot(along, [axis[at] for axis in axes]) for at in range(3)])
    for part in range(3):
        outline = _cut(outline, part)
    ranges = list(zip(*(outline + [best])))
    return Composition(best, [max(min(r), 0.0) for r in ranges], [max(r) for r in ranges], "matrix")


def _rows(
    conductivity: tuple[float, float],
    heat_capacity: tuple[float, float],
    density: tuple[float, float] | None,
) -> "list[Row]":
    """Eq. 24, each equation over its standard deviation. Shares sum to 1, so 1 goes into each."""
    rows = [
        _row([k / conductivity[0] for k in MATRIX[2]], _CONDUCTIVITY_SIGMA, conductivity),
        [0.0, 1 / _ANY_SPLIT_SIGMA, -1 / _ANY_SPLIT_SIGMA],
    ]
    heats = [WATER_J_PER_KG_K * share / heat_capacity[0] for share in MATRIX[1]]
    if density:
        rows.append(_row([density[0] * v for v in _VOLUMES_M3_PER_KG], _DENSITY_SIGMA, density))
        ratios = [density[0] * heat for heat in heats]
    else:  # The mix's own volume stands in for the density.
        ratios = [
            1 + (heat - v) / _VOLUMES_M3_PER_KG[0] for heat, v in zip(heats, _VOLUMES_M3_PER_KG)
        ]
    return rows + [_row(ratios, _SPECIFIC_HEAT_SIGMA, heat_capacity)]


def _row(ratios: list[float], model_sigma: float, measured: tuple[float, float]) -> "Row":
    sigma = math.sqrt(model_sigma**2 + (measured[1] / measured[0] / COVERAGE_95) ** 2)
    return [(ratio - 1) / sigma for ratio in ratios]


def _ellipse(rows: "list[Row]") -> "tuple[Shares, list[Shares]]":
    """The best mix, in or out of the triangle, and one standard deviation along each axis."""
    columns = [[row[part] - row[0] for row in rows] for part in (1, 2)]
    centre, axes = list(_CORNERS[0]), []
    for square, (fat, protein) in eigenpairs([[dot(a, b) for b in columns] for a in columns]):
        axis: Shares = [step / math.sqrt(square) for step in (-fat - protein, fat, protein)]
        along = -sum([row[0] * dot(row, axis) for row in rows])
        centre = [share + along * step for share, step in zip(centre, axis)]
        axes.append(axis)
    return centre, axes


def _misfit(rows: "list[Row]", mix: "Shares") -> float:
    return sum([dot(row, mix) ** 2 for row in rows])


def _best_between(rows: "list[Row]", one: "Shares", other: "Shares") -> "Shares":
    misses = [dot(row, one) for row in rows]
    slopes = [dot(row, other) - miss for row, miss in zip(rows, misses)]
    return _blend(one, other, min(max(-dot(misses, slopes) / dot(slopes, slopes), 0.0), 1.0))


def _cut(outline: "list[Shares]", part: int) -> "list[Shares]":
    """The piece of a polygon where one share is not negative."""
    kept = []
    for at, mix in enumerate(outline):
        before = outline[at - 1]
        if (before[part] < 0) != (mix[part] < 0):
            kept.append(_blend(before, mix, before[part] / (before[part] - mix[part])))
        if mix[part] >= 0:
            kept.append(mix)
    return kept


def _blend(one: "Shares", other: "Shares", share: float) -> "Shares":
    return [a + share * (b - a) for a, b in zip(one, other)]
