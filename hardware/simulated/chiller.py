"""The monitor's world: a food in air that follows a schedule, and thermometers on it."""

import math
import random
import re
from collections.abc import Callable, Mapping

from hardware.interfaces import Clock, SensorError
from hardware.simulated.storage import Portion, StoredFood
from shared_models.errors import InputError, quoted
from shared_models.fields import Field, Integer, Quantity, Settings
from shared_models.units import TEMPERATURE, TEMPERATURE_DIFFERENCE, TIME

MAX_CHANGES = 10_000
_CELLS = 6
_RESOLUTION_K = 1 / 128  # This is the resolution of a thermocouple converter.
_WHEN = Quantity("time", "", TIME, (0.0, 1e9))
_AIR = Quantity("air", "", TEMPERATURE, (-60.0, 120.0))


class _Schedule(Field):
    def read(self, value: object) -> list[tuple[float, float]]:
        rows = value if isinstance(value, list) else []
        if not 0 < len(rows) <= MAX_CHANGES or not all(
            isinstance(row, list) and len(row) == 2 for row in rows
        ):
            raise InputError(
                f'{quoted(value)} is not 1 to {MAX_CHANGES} pairs like [["2h", "22C"], ...]'
            )
        return sorted((_WHEN.read(when), _AIR.read(air)) for when, air in rows)


_FIELDS = (
    Quantity("initial", "the food at the start", TEMPERATURE, (0.0, 100.0), 3.0),
    _Schedule("air", "each time at which the air changes, and to what", [(0.0, 3.0)]),
    Quantity("noise", "of each reading", TEMPERATURE_DIFFERENCE, (0.0, 5.0), 0.03),
    Quantity("unplugged_at", "when the sensors fall silent", TIME, (0.0, 1e9), math.inf),
    Quantity("unplugged_for", "for how long", TIME, (0.0, 1e9), math.inf),
    Integer("seed", "of the noise", (0, 2**32), 1),
)


class Chiller:
    """Holds a 50 x 40 mm piece of sausage on a steel tray. Its time starts when it is made."""

    def __init__(self, table: Mapping[str, object], clock: Clock) -> None:
        self._settings = settings = Settings(table, _FIELDS, "simulation.")
        self._clock = clock
        self._start_s = clock.monotonic_s()
        self._random = random.Random(settings["seed"])
        self._food = StoredFood(Portion(), settings["initial"], _CELLS)
        self._reached_s = 0.0
        self._changes: list[tuple[float, float]] = settings["air"][::-1]
        self.air_c: float = settings["initial"]

    def food(self) -> StoredFood:
        """The food as it is now."""
        now_s = self._clock.monotonic_s() - self._start_s
        while self._changes and self._changes[-1][0] <= now_s:
            when_s, air_c = self._changes.pop()
            self._expose_until(when_s)
            self.air_c = air_c
        self._expose_until(now_s)
        return self._food

    def thermometer(self, place: str) -> "_Thermometer":
        """`place` is top, bottom, tray, air, or a point in mm such as r10_z40."""
        return _Thermometer(lambda: self._read_c(place))

    def _expose_until(self, time_s: float) -> None:
        self._food.expose(self.air_c, time_s - self._reached_s)
        self._reached_s = time_s

    def _read_c(self, place: str) -> float:
        food, settings = self.food(), self._settings
        if 0 <= self._reached_s - settings["unplugged_at"] < settings["unplugged_for"]:
            raise SensorError("open circuit")
        if point := re.fullmatch(r"r(\d+)_z(\d+)", place):
            true_c = food.at(int(point[1]) / 1000, 0.0, int(point[2]) / 1000)
        else:
            true_c = self.air_c if place == "air" else getattr(food, f"{place}_c")
        return round(self._random.gauss(true_c, settings["noise"]) / _RESOLUTION_K) * _RESOLUTION_K


class _Thermometer:
    def __init__(self, read_c: Callable[[], float]) -> None:
        self._read_c = read_c

    def read_c(self) -> float:
        return self._read_c()

    def close(self) -> None:
        """There is nothing to release."""
