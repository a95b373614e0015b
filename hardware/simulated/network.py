"""The implicit step that finite volumes need: cells joined by thermal conductances."""

import math
from collections.abc import Iterable, Sequence
from operator import mul

# Two cells, by their places in the list, and the conductance between them.
Link = tuple[int, int, float]


class Network:
    """Solves gᵢTᵢ + Σ Gᵢⱼ(Tᵢ - Tⱼ) = bᵢ for T, by a banded Cholesky factorisation.

    `groundings` are the gᵢ: a cell's heat capacity over the time step, plus its conductance to
    any fixed temperature. The work grows with the distance between linked cells in the list.

    >>> [round(t, 9) for t in Network([1.0, 1.0], [(0, 1, 1.0)]).solve([3.0, 0.0])]
    [2.0, 1.0]
    """

    def __init__(self, groundings: Sequence[float], links: Iterable[Link]) -> None:
        matrix = [{i: grounding} for i, grounding in enumerate(groundings)]
        for one, other, conductance in links:
            matrix[one][one] += conductance
            matrix[other][other] += conductance
            matrix[max(one, other)][min(one, other)] = -conductance
        # The factor's rows and columns run from the diagonal outward, without the diagonal.
        self._rows: list[list[float]] = []
        self._columns: list[list[float]] = [[] for _ in matrix]
        self._pivots: list[float] = []
        band = max(i - min(entries) for i, entries in enumerate(matrix))
        for i, entries in enumerate(matrix):
            row: list[float] = []
            for j in range(max(i - band, 0), i):
                known = sum(map(mul, self._rows[j], reversed(row)))
                row.append((entries.get(j, 0.0) - known) / self._pivots[j])
                self._columns[j].append(row[-1])
            self._rows.append(row[::-1])
            self._pivots.append(math.sqrt(entries[i] - sum(map(mul, row, row))))

    def solve(self, sources: Sequence[float]) -> list[float]:
        forward: list[float] = []
        for source, row, pivot in zip(sources, self._rows, self._pivots, strict=True):
            forward.append((source - sum(map(mul, row, reversed(forward)))) / pivot)
        back: list[float] = []
        for value, column, pivot in zip(
            forward[::-1], self._columns[::-1], self._pivots[::-1], strict=True
        ):
            back.append((value - sum(map(mul, column, reversed(back)))) / pivot)
        return back[::-1]
