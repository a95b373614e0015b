"""The signal that a sensor gives on a food, and how it changes with each quantity.

The paper's Eq. 11, corrected and written as a source behind three resistances:

    L[U] = (ΔT - α·k/Y) / (p·F·(1/Y + Rc + f₂/F)),  with F = f₁/S

ΔT is the block's temperature less the surface's, and α the slope, positive when warmer inside.
The signal and its derivatives are linear in both, so each is given as two columns: volts per
kelvin of ΔT, and per K/m of slope.
"""

import math
from array import array

from shared_models.freezer.sensor import Sensor
from shared_models.numerics.cache import Cache
from shared_models.numerics.stehfest import nodes
from shared_models.numerics.vectors import frozen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    Columns = tuple[Sequence[float], Sequence[float]]

# The transfer functions include a delay, so Stehfest's inversion fails at earlier times.
EARLIEST_S = 1.0
STEADY_P = 1e-4  # Steady to 0.2 %, and not so small that single precision fails.
_KEPT_REGRESSIONS, _KEPT_DERIVATIVES = 48, 24  # Of about 3 and 12 kB each.


class Response:
    """The model at `times_s`. All that does not depend on ΔT, α or Rc is worked out once."""

    def __init__(
        self, sensor: Sensor, conductivity: float, effusivity: float, times_s: "Sequence[float]"
    ) -> None:
        self._sensor = sensor
        self.times_s = tuple(times_s)
        self.conductivity = conductivity
        self.effusivity = effusivity
        # What the search and the fit work out from it, by the node of the contact's grid.
        self.regressions, self.derivatives = Cache(_KEPT_REGRESSIONS), Cache(_KEPT_DERIVATIVES)
        # For each time: the weight, 1/Y and 1/Y + f₂/F at each node. Arrays spare a Pico's heap.
        self._rows = []
        transfer, admittance, area_m2 = sensor.element.transfer, sensor.admittance, sensor.area_m2
        for time_s in times_s:
            weights, foods, totals = [], [], []
            for p, weight in nodes(time_s):
                f1, f2 = transfer(p)
                per_flux = area_m2 / f1
                food = 1 / admittance(p, conductivity, effusivity)
                weights.append(weight * per_flux / p)
                foods.append(food)
                totals.append(food + f2 * per_flux)
            self._rows.append((array("d", weights), array("d", foods), array("d", totals)))

    def columns(self, contact: float) -> "Columns":
        """The signal, behind a contact resistance in m²K/W."""
        per_step, per_slope = [], []
        for weights, foods, totals in self._rows:
            step = slope = 0.0
            for weight, food, total in zip(weights, foods, totals):
                term = weight / (total + contact)
                step += term
                slope -= term * food
            per_step.append(step)
            per_slope.append(slope * self.conductivity)
        return tuple(per_step), tuple(per_slope)

    def signal_v(self, step_k: float, slope: float, contact: float) -> list[float]:
        return combined(self.columns(contact), step_k, slope)

    def drifts(self, contact: float) -> "Columns":
        """Volts per K/s at which the food cools by itself, and per K/s at which the block warms.

        The block must also warm the sensor, whose own admittance is F/f₂ less its steady value.
        """
        f1, f2 = self._sensor.element.transfer(STEADY_P)
        steady = f1 / f2 / self._sensor.area_m2
        per_food, per_block = [], []
        for time_s, row in zip(self.times_s, self._rows):
            by_food = by_sensor = 0.0
            for (p, _), weight, food, total in zip(nodes(time_s), *row):
                ramp = weight / (total + contact) / p
                by_food += ramp
                by_sensor += ramp * (food + contact) * (1 / (total - food) - steady)
            per_food.append(by_food)
            per_block.append(by_food + by_sensor)
        return tuple(per_food), tuple(per_block)

    def changes(self, contact: float) -> "dict[str, Columns]":
        """The signal's derivatives, by name.

        `contact` is per m²K/W and `clock` per second. `flux` (f₁), `face` (f₂), `effusivity` and
        `constriction` are per logarithm. `edge` is the whole change from a constant β to a disc's.
        """
        changes: dict[str, tuple[array[float], array[float]]] = {}
        for at in range(len(self._rows)):
            terms = self._terms(at, contact)
            by_step, by_slope = _changes(terms, 1.0, 0.0), _changes(terms, 0.0, self.conductivity)
            changes = changes or {name: (array("d"), array("d")) for name in by_step}
            for name, (per_step, per_slope) in changes.items():
                per_step.append(by_step[name])
                per_slope.append(by_slope[name])
        return {name: (frozen(a), frozen(b)) for name, (a, b) in changes.items()}

    def _terms(self, at: int, contact: float) -> list[tuple[float, ...]]:
        """What `_changes` needs of each node at one time."""
        terms: list[tuple[float, ...]] = []
        for (p, _), weight, food, total in zip(nodes(self.times_s[at]), *self._rows[at]):
            resistance = total + contact
            plane_share = food * self.effusivity * math.sqrt(p)
            edge_share = food * self._sensor.edge_gap(p, self.conductivity, self.effusivity)
            per_k, sensor = weight / resistance, total - food
            terms.append((p, per_k, food, resistance, sensor, plane_share, edge_share))
        return terms


def combined(columns: "Columns", step_k: float, slope: float) -> list[float]:
    """The volts for ΔT = `step_k` and a slope in K/m."""
    return [step_k * a + slope * b for a, b in zip(*columns)]


def _changes(terms: "Sequence[Sequence[float]]", step_k: float, flux: float) -> dict[str, float]:
    """Each of `Response.changes` at one time, for a slope that carries `flux` in W/m²."""
    signal = contact = face = plane = whole = edge = clock = 0.0
    for p, per_k, food, resistance, sensor, plane_share, edge_share in terms:
        term = per_k * (step_k - flux * food)
        per_resistance = term / resistance
        per_admittance = (per_k * flux + per_resistance) * food
        signal += term
        contact -= per_resistance
        face -= per_resistance * sensor
        plane += per_admittance * plane_share
        whole += per_admittance
        edge += per_admittance * edge_share
        clock += term * p
    return {
        "contact": contact,
        "flux": -signal - face,
        "face": face,
        "effusivity": plane,
        "constriction": whole - plane,
        "edge": edge,
        "clock": clock,
    }
