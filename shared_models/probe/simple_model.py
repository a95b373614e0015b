"""What a real simple probe reads: a shape's answer, through the probe's own mass and contact."""

import math
from array import array

from shared_models.numerics.stehfest import nodes
from shared_models.probe.simple_record import Record
from shared_models.probe.simple_shapes import Shape

# These are Stehfest's points and weights for a step, at a Fourier number of 1.
_POINTS, _WEIGHTS = zip(*[(p, weight / p) for p, weight in nodes(1.0)])
_LOG_STEP = 0.2  # In ln Fo. Cubics between the nodes then err less than the inversion does.
_MOST_NODES = 80  # Only a search that diverges needs more than these kept.
_LEAST_AGE = 0.01  # A reading from before a late start counts as this share of its age.
_SECOND_DISC_MODE_SQUARED = 4.32**2  # In the steady state, that pattern of flux has Z = 1/4.32.


class FourierGrid:
    """The heater stores C and meets the food through R, both per area. With the food's own Z:

        rise(p) = flux/p · (Z + R) / (1 + C·p·(Z + R))

    A sensor elsewhere has its own Z in the numerator, and one that lags by τ divides the rise by
    1 + τ·p. It is inverted on a fixed grid of Fourier numbers, so that each Z is worked out only
    once. All is without dimension, as in `Shape`.
    """

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self._is_on_disc = shape.kind.startswith("disc") and not shape.gap
        self._impedances: dict[int, tuple[array[float], array[float]]] = {}

    def rise(self, node: int, capacity: float, contact: float, lag: float) -> float:
        at_heater, at_sensor = self._impedances.get(node) or self._work_out(node)
        pace, lagging = math.exp(-node * _LOG_STEP), contact if contact > 0 else 0.0
        sensed_contact = 0.0 if self.shape.gap else contact
        total, storing = 0.0, capacity * pace
        terms = zip(_POINTS, _lagged(lag * pace) if lag else _WEIGHTS, at_heater, at_sensor)
        if capacity <= 0:  # Noise may ask for less than no capacity, which must not make a pole.
            for p, weight, own, sensed in terms:
                total += weight * (sensed + sensed_contact) * (1.0 - storing * p * (own + lagging))
        elif not self._is_on_disc:
            for p, weight, own, sensed in terms:
                total += weight * (sensed + sensed_contact) / (1.0 + storing * p * (own + lagging))
        else:
            # A light disc's mass feels the heater's Z. A heavy one keeps its heat, so each part
            # feels only itself, which for a sensor on it is the sensor's Z. The second mode sets
            # the change.
            for p, weight, own, sensed in terms:
                stored = storing * p
                second = stored / math.sqrt(p * pace + _SECOND_DISC_MODE_SQUARED)
                rest = (sensed - own) / (1.0 + stored * lagging + second)
                own += rest * second
                total += weight * (own + rest + contact) / (1.0 + stored * (own + lagging))
        return total

    def _work_out(self, node: int) -> "tuple[array[float], array[float]]":
        known = self._impedances
        if len(known) >= _MOST_NODES:
            low, high = min(known), max(known)
            del known[low if node - low > high - node else high]
        pace = math.exp(-node * _LOG_STEP)
        at_heater, at_sensor = zip(*[self.shape.answer(math.sqrt(p * pace)) for p in _POINTS])
        own = array("d", at_heater)
        known[node] = own, own if at_sensor == at_heater else array("d", at_sensor)
        return known[node]


class SimpleModel:
    """A record's averages, read off a `FourierGrid`. Cooling is found by superposition."""

    def __init__(self, grid: FourierGrid, record: Record, power_w: float) -> None:
        self.record = record
        self._grid, shape = grid, grid.shape
        self.known_capacity = shape.capacity_j_per_m2_k
        self.is_distant = bool(shape.gap)  # Whether food lies between heater and sensor.
        self._latest: tuple[tuple[float, ...], tuple[float, ...]] = (), ()
        self._flux_w_per_m2 = power_w / shape.area_m2
        self._ages_s, self._owners, self._shares = array("d"), array("H"), array("d")
        for index, (time_s, spread_s) in enumerate(zip(record.times_s, record.spreads_s)):
            # Two points, a standard deviation either side, stand for the whole span.
            points_s = (time_s - spread_s, time_s + spread_s) if spread_s else (time_s,)
            for at_s in points_s:
                self._add(index, at_s, 1 / len(points_s))
                if index >= record.heated:
                    self._add(index, at_s - record.heating_s, -1 / len(points_s))

    def rises_k(self, *asked: float) -> tuple[float, ...]:
        """The record's averages for a food, and a probe's flaws beyond those known, in SI.

        `asked` are the conductivity and diffusivity; the probe's capacity and contact; the
        sensor's lag; and how long before time 0 the heater went on.
        """
        conductivity, diffusivity, capacity, contact, lag_s, early_s = asked
        if asked == self._latest[0]:  # A fit is trying another baseline.
            return self._latest[1]
        capacity += self.known_capacity
        radius_m = self._grid.shape.radius_m
        resistance, ln_pace = radius_m / conductivity, math.log(diffusivity / radius_m**2)
        mass, skin = capacity * diffusivity / (conductivity * radius_m), contact / resistance
        rises_k, rises = [0.0] * len(self.record.times_s), {}
        rise, unit_k = self._grid.rise, self._flux_w_per_m2 * resistance
        lag = lag_s * diffusivity / radius_m**2
        for age_s, owner, share in zip(self._ages_s, self._owners, self._shares):
            place = (math.log(max(age_s + early_s, _LEAST_AGE * age_s)) + ln_pace) / _LOG_STEP
            at = math.floor(place)
            for node in (at - 1, at, at + 1, at + 2):
                if node not in rises:
                    rises[node] = rise(node, mass, skin, lag)
            between = _cubic(place - at, rises[at - 1], rises[at], rises[at + 1], rises[at + 2])
            rises_k[owner] += share * unit_k * between
        self._latest = asked, tuple(rises_k)
        return self._latest[1]

    def _add(self, owner: int, age_s: float, share: float) -> None:
        if age_s > 0:
            self._ages_s.append(age_s)
            self._owners.append(owner)
            self._shares.append(share)


def _lagged(lag: float) -> list[float]:
    """The weights for a sensor that lags. Noise may ask for a lead, which must not make a pole."""
    if lag < 0:
        return [weight * (1 - lag * p) for p, weight in zip(_POINTS, _WEIGHTS)]
    return [weight / (1 + lag * p) for p, weight in zip(_POINTS, _WEIGHTS)]


def _cubic(x: float, a: float, b: float, c: float, d: float) -> float:
    """Lagrange's cubic through values at -1, 0, 1 and 2."""
    before, here, after, beyond = x + 1.0, x, x - 1.0, x - 2.0
    ends, middle = d * before - a * beyond, b * after - c * here
    return here * after * ends / 6.0 + before * beyond * middle / 2.0
