"""Heat conduction in a slab, a long cylinder or a sphere, by finite volumes."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

# Heat leaving the surface in W/m², as a function of the surface's temperature in °C.
Loss = Callable[[float], float]

_DIMENSIONS = {"slab": 1, "cylinder": 2, "sphere": 3}
_CELLS = 64
_FIRST_STEP_S = 0.002
_STEP_GROWTH = 0.04
_NUDGE_K = 0.01


def step_times_s(duration_s: float) -> tuple[float, ...]:
    """Steps start short and grow, which follows a sudden change and keeps it from ringing."""
    times_s = [0.0]
    while (now_s := times_s[-1]) < duration_s:
        times_s.append(min(now_s + max(_FIRST_STEP_S, _STEP_GROWTH * now_s), duration_s))
    return tuple(times_s)


class Body:
    """Solves ρc ∂T/∂t = k ∇²T with -k ∂T/∂r = loss(T) at the surface (Crank-Nicolson).

    `size_m` is a diameter, or a slab's whole thickness. The first node is the centre and the last
    is the surface; they crowd toward the surface, where the profile is steepest.
    """

    def __init__(
        self,
        shape: str,
        size_m: float,
        conductivity_w_per_m_k: float,
        heat_capacity_j_per_m3_k: float,
        initial_c: float,
    ) -> None:
        power = _DIMENSIONS[shape]
        radius_m = size_m / 2
        nodes = [radius_m * math.sin(math.pi / 2 * i / _CELLS) for i in range(_CELLS + 1)]
        faces = [(inner + outer) / 2 for inner, outer in pairwise(nodes)]
        self._area = radius_m ** (power - 1)
        self._capacities = [
            heat_capacity_j_per_m3_k * (outer**power - inner**power) / power
            for inner, outer in pairwise([0.0, *faces, radius_m])
        ]
        self._conductances = [
            conductivity_w_per_m_k * face ** (power - 1) / (outer - inner)
            for face, (inner, outer) in zip(faces, pairwise(nodes), strict=True)
        ]
        self.profile_c = [initial_c] * len(nodes)

    @property
    def core_c(self) -> float:
        return self.profile_c[0]

    @property
    def surface_c(self) -> float:
        return self.profile_c[-1]

    def expose(self, loss: Loss, duration_s: float) -> Iterator[float]:
        """Step through `duration_s` in new surroundings, yielding the time since they began."""
        for start_s, end_s in pairwise(step_times_s(duration_s)):
            self._step(loss, end_s - start_s)
            yield end_s

    def _step(self, loss: Loss, step_s: float) -> None:
        """Solve the tridiagonal system for each node's change, with the loss linearised."""
        old = self.profile_c
        diagonal = [capacity / step_s for capacity in self._capacities]
        gain = [0.0] * len(old)
        flux = loss(old[-1])
        gain[-1] = -self._area * flux
        diagonal[-1] += self._area * (loss(old[-1] + _NUDGE_K) - flux) / _NUDGE_K / 2
        for i, conductance in enumerate(self._conductances):
            inward = conductance * (old[i + 1] - old[i])
            half = conductance / 2
            gain[i] += inward
            diagonal[i] += half
            diagonal[i + 1] += half - half * half / diagonal[i]
            gain[i + 1] += half * gain[i] / diagonal[i] - inward
        change = gain[-1] / diagonal[-1]
        new = [old[-1] + change]
        for i in reversed(range(_CELLS)):
            change = (gain[i] + self._conductances[i] / 2 * change) / diagonal[i]
            new.append(old[i] + change)
        self.profile_c = new[::-1]
