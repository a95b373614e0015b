"""A three-layer Peltier element on a copper block, in the air or pressed on a slab."""

import math
from typing import NamedTuple

from hardware.simulated.network import Link, Network
from hardware.simulated.slab import Slab
from hardware.simulated.spot import Spot

_CELLS_PER_LAYER = 3
_BLOCK, _INNER, _OUTER, _FACE = (layer * _CELLS_PER_LAYER for layer in range(4))
_NODES = _FACE + 1


class Layer(NamedTuple):
    thickness_m: float
    conductivity_w_per_m_k: float
    capacity_j_per_m3_k: float


class Element(NamedTuple):
    """The build of a sensor. The signal is `volts_per_k` times the drop across the couples.

    The sizes are those of Jannot, Batsale and Chauvi (2004). The paper gives no properties, so
    these are effective ones, fitted to its transfer functions and its cordierite curve. No three
    layers give its delay, so the signal follows that drop with the time constant `lag_s`.
    """

    inner_plate: Layer = Layer(1e-3, 175.0, 2.96e6)
    couples: Layer = Layer(1.1e-3, 0.3806, 5.884e6)
    outer_plate: Layer = Layer(1e-3, 46.6, 3.991e6)
    volts_per_k: float = 0.010083
    area_m2: float = 2.25e-4
    block_j_per_k: float = 585.0  # Copper, 6 cm across and 6 cm high.
    lag_s: float = 0.95


PUBLISHED = Element()


class Peltier:
    """The sensor's temperatures, stepped by the two-step backward formula (BDF2).

    Nodes run from the block to the face; the food's cells follow them while it is pressed.
    """

    def __init__(self, block_c: float, element: Element = PUBLISHED, step_s: float = 0.1) -> None:
        self.step_s = step_s
        self.signal_v = 0.0  # Positive while heat flows from the block into the food.
        self.block_heating_w = 0.0  # From a hand, or a room that is not at its temperature.
        self._element = element
        self._own_capacities = [element.block_j_per_k] + [0.0] * _FACE
        self._own_links: list[Link] = []
        for i in range(_FACE):
            layer = (element.inner_plate, element.couples, element.outer_plate)[
                i // _CELLS_PER_LAYER
            ]
            gap_m = layer.thickness_m / _CELLS_PER_LAYER
            self._own_links.append(
                (i, i + 1, layer.conductivity_w_per_m_k * element.area_m2 / gap_m)
            )
            for node in (i, i + 1):
                self._own_capacities[node] += (
                    layer.capacity_j_per_m3_k * element.area_m2 * gap_m / 2
                )
        self._now_c = [block_c] * _NODES
        self._before_c: list[float] | None = None
        self.lift()

    @property
    def block_c(self) -> float:
        return self._now_c[_BLOCK]

    @property
    def face_c(self) -> float:
        return self._now_c[_FACE]

    def lift(self, heater_w: float = 0.0) -> None:
        """Touch nothing, or only an insulated heater on the face."""
        self._now_c = self._now_c[:_NODES]
        self._rebuild([], [], {_FACE: heater_w})

    def press(self, slab: Slab, contact_m2k_per_w: float) -> None:
        """Press on a fresh spot of the slab, through that resistance."""
        spot = Spot(slab, self._element.area_m2)
        resistance = contact_m2k_per_w + spot.skin_m2k_per_w
        links = [(_NODES + one, _NODES + other, g) for one, other, g in spot.links]
        links += [(_FACE, _NODES + i, m2 / resistance) for i, m2 in enumerate(spot.covered_m2)]
        # The heat that the covered surface was losing now stays in it.
        gains_w = {_NODES + i: m2 * spot.loss_w_per_m2 for i, m2 in enumerate(spot.covered_m2)}
        self._now_c = self._now_c[:_NODES] + [spot.start_c] * len(spot.capacities_j_per_k)
        self._rebuild(spot.capacities_j_per_k, links, gains_w)

    def step(self) -> None:
        if self._before_c is None:  # The formula must not reach back across a sudden change.
            network, history_c = Network(self._rates, self._links), self._now_c
        else:
            network = self._network
            history_c = [
                2 * now - before / 2
                for now, before in zip(self._now_c, self._before_c, strict=True)
            ]
        sources = [rate * past for rate, past in zip(self._rates, history_c, strict=True)]
        sources[_BLOCK] += self.block_heating_w
        for node, gain_w in self._gains_w.items():
            sources[node] += gain_w
        self._before_c, self._now_c = self._now_c, network.solve(sources)
        self._follow(self._drop_v(self._before_c), self._drop_v(self._now_c))

    def _drop_v(self, nodes_c: list[float]) -> float:
        return self._element.volts_per_k * (nodes_c[_INNER] - nodes_c[_OUTER])

    def _follow(self, before_v: float, now_v: float) -> None:
        """A first-order lag, exact for a drop that changes evenly over the step."""
        lag = self._element.lag_s / self.step_s
        kept, behind_v = math.exp(-1 / lag) if lag else 0.0, (now_v - before_v) * lag
        self.signal_v = now_v - behind_v + (self.signal_v - before_v + behind_v) * kept

    def _rebuild(
        self, capacities: list[float], links: list[Link], gains_w: dict[int, float]
    ) -> None:
        self._rates = [capacity / self.step_s for capacity in self._own_capacities + capacities]
        self._links = self._own_links + links
        self._gains_w = gains_w
        self._network = Network([1.5 * rate for rate in self._rates], self._links)
        self._before_c = None
