"""A point probe's simulated response, as a Chebyshev series that a device can sum.

    ln(1 + rise/(power·scale)) = Σ c·Tᵢ(conductivity)·Tⱼ(capacity)·Tₗ(contact)·Tₘ(sensor)·Tₙ(time)

Each argument is a coordinate from −1 to 1. Packed, little-endian, the scale in K/W comes first as a
single float. Then come rows: the bytes i, j, l, m and a count, and that many half floats for
n = 0, 1, ... What rounding took from a row may follow as another. Rows are unpacked only as they
are summed, to spare a microcontroller's memory.
"""

import math
from binascii import a2b_base64
from struct import unpack_from

from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Field
from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

FOOD_TERMS = 12
TIME_TERMS = 20
_HEAD_BYTES = 5
_LARGEST_COEFFICIENT = 30.0


class Axis:
    """Maps `low` to `high` onto −1 to 1, evenly in ln(value + shift)."""

    def __init__(self, low: float, high: float, shift: float = 0.0) -> None:
        self.low = low
        self.high = high
        self.shift = shift
        self.half_span = math.log((high + shift) / (low + shift)) / 2

    def coordinate(self, value: float) -> float:
        return math.log((value + self.shift) / (self.low + self.shift)) / self.half_span - 1

    def value(self, coordinate: float) -> float:
        return (self.low + self.shift) * math.exp((coordinate + 1) * self.half_span) - self.shift


# Stored tables depend on these.
CONDUCTIVITY = Axis(0.04, 2.6, 0.03)
HEAT_CAPACITY = Axis(4e5, 5.5e6, 3e5)
CONTACT = Axis(0.0, 0.02, 0.0015)
TIME = Axis(0.8, 1600.0, 1.0)


class Table:
    """A checked series."""

    def __init__(self, packed: bytes) -> None:
        self._packed = packed
        self._scale_k_per_w: float = unpack_from("<f", packed)[0] if len(packed) > 4 else 0.0
        if not 0 < self._scale_k_per_w < 1e6:
            raise ValueError("the scale is out of bounds")
        self._sensor_terms = 1
        for orders, row in self._rows():
            self._sensor_terms = max(self._sensor_terms, orders[3] + 1)
            sound = all(abs(value) < _LARGEST_COEFFICIENT for value in row)
            if not sound or max(orders) >= FOOD_TERMS or len(row) > TIME_TERMS:
                raise ValueError("a row is out of bounds")

    def in_food(self, coordinates: "Sequence[float]") -> list[list[float]]:
        """At a conductivity, heat capacity and contact: a series in time for each sensor order."""
        first, second, third = [_polynomials(x) for x in coordinates]
        layers = [[0.0] * TIME_TERMS for _ in range(self._sensor_terms)]
        for orders, row in self._rows():
            weight = first[orders[0]] * second[orders[1]] * third[orders[2]]
            series = layers[orders[3]]
            for order, value in enumerate(row):
                series[order] += weight * value
        return layers

    def rise_k_per_w(self, series: "Sequence[float]", time_s: float) -> float:
        """The rise at one time, from what `at_sensor` gave, by Clenshaw's recurrence."""
        twice = 2 * TIME.coordinate(min(max(time_s, TIME.low), TIME.high))
        newer = older = 0.0
        for order in range(TIME_TERMS - 1, 0, -1):
            newer, older = series[order] + twice * newer - older, newer
        return self._scale_k_per_w * (math.exp(series[0] + twice / 2 * newer - older) - 1)

    def _rows(self) -> "Iterator[tuple[bytes, tuple[float, ...]]]":
        packed, at, end = self._packed, 4, len(self._packed)
        while at < end:
            start = at + _HEAD_BYTES
            if start > end or start + 2 * packed[start - 1] > end:
                raise ValueError("a row is cut short")
            count = packed[start - 1]
            yield packed[at : start - 1], unpack_from(f"<{count}e", packed, start)
            at = start + 2 * count


class TableField(Field):
    """A `Table`, given in base 64."""

    def __init__(self, name: str, about: str) -> None:
        super().__init__(name, about, REQUIRED)

    def read(self, value: object) -> Table:
        try:
            if isinstance(value, str) and (packed := a2b_base64(value)):
                return Table(packed)
        except ValueError:
            pass
        raise InputError("it is damaged; calibrate again")


def at_sensor(layers: "Sequence[Sequence[float]]", coordinate: float) -> list[float]:
    """The series in time, from what `Table.in_food` gave."""
    weights = _polynomials(coordinate)
    return [dot(weights, terms) for terms in zip(*layers)]


def _polynomials(x: float) -> list[float]:
    values = [1.0, x]
    while len(values) < FOOD_TERMS:
        values.append(2 * x * values[-1] - values[-2])
    return values
