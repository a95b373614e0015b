"""The signal that a sensor gives on a food, and how it changes with each quantity.

The paper's Eq. 11, corrected and written as a source behind three resistances:

    L[U] = (ΔT - α·k/Y) / (p·F·(1/Y + Rc + f₂/F)),  with F = f₁/S

ΔT is the block's temperature less the surface's, and α the slope, positive when warmer inside.
"""

import math
from array import array

from shared_models.freezer.sensor import Sensor
from shared_models.numerics.stehfest import nodes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# The transfer functions hold a delay, across which Stehfest's sum cannot see.
EARLIEST_S = 1.0
_CHANGES = ("contact", "flux", "face", "effusivity", "constriction", "edge", "clock", "drift")


class Response:
    """The model at `times_s`. All that does not depend on ΔT, α or Rc is worked out once."""

    def __init__(
        self, sensor: Sensor, conductivity: float, effusivity: float, times_s: "Sequence[float]"
    ) -> None:
        self._sensor = sensor
        self.times_s = times_s
        self.conductivity = conductivity
        self.effusivity = effusivity
        # For each time: the weight, 1/Y and 1/Y + f₂/F at each node. Arrays spare a Pico's heap.
        self._rows = []
        for time_s in times_s:
            weights, foods, totals = array("d"), array("d"), array("d")
            for p, weight in nodes(time_s):
                f1, f2 = sensor.element.transfer(p)
                per_flux = sensor.area_m2 / f1
                food = 1 / sensor.admittance(p, conductivity, effusivity)
                weights.append(weight * per_flux / p)
                foods.append(food)
                totals.append(food + f2 * per_flux)
            self._rows.append((weights, foods, totals))

    def columns(self, contact: float) -> tuple[list[float], list[float]]:
        """Volts per kelvin of ΔT, and per K/m of slope. The signal is linear in both."""
        per_step, per_slope = [], []
        for weights, foods, totals in self._rows:
            step = slope = 0.0
            for weight, food, total in zip(weights, foods, totals):
                term = weight / (total + contact)
                step += term
                slope -= term * food
            per_step.append(step)
            per_slope.append(slope * self.conductivity)
        return per_step, per_slope

    def signal_v(self, step_k: float, slope: float, contact: float) -> list[float]:
        """The signal for ΔT = `step_k`, a slope in K/m and a contact resistance in m²K/W."""
        return [step_k * a + slope * b for a, b in zip(*self.columns(contact))]

    def changes(self, step_k: float, slope: float, contact: float) -> "dict[str, array[float]]":
        """The signal's derivatives, by name.

        `contact` is per m²K/W, `clock` per second, and `drift` per K/s at which the food cools
        by itself. `flux` (f₁), `face` (f₂), `effusivity` and `constriction` are per logarithm.
        `edge` is the whole change from a constant β to a disc's.
        """
        changes = {name: array("d") for name in _CHANGES}
        for at in range(len(self._rows)):
            for name, change in zip(_CHANGES, self._changes_at(at, step_k, slope, contact)):
                changes[name].append(change)
        return changes

    def _changes_at(
        self, at: int, step_k: float, slope: float, contact: float
    ) -> tuple[float, ...]:
        flux = slope * self.conductivity
        signal = resisted = face = plane = whole = edge = clock = drift = 0.0
        for (p, _), weight, food, total in zip(nodes(self.times_s[at]), *self._rows[at]):
            per_k = weight / (total + contact)
            term = per_k * (step_k - flux * food)
            per_resistance = term / (total + contact)
            per_admittance = (per_k * flux + per_resistance) * food
            signal += term
            resisted -= per_resistance
            face -= per_resistance * (total - food)
            plane += per_admittance * food * self.effusivity * math.sqrt(p)
            whole += per_admittance
            gap = self._sensor.edge_gap(p, self.conductivity, self.effusivity)
            edge += per_admittance * food * gap
            clock += term * p
            drift += per_k / p
        return resisted, -signal - face, face, plane, whole - plane, edge, clock, drift
