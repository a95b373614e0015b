"""Quantities as people write them (`36.8mm`, `165F`), turned into SI and °C."""

import math

from shared_models.errors import InputError, quoted

ZERO_C_K = 273.15


class Dimension:
    """A kind of quantity, with the units it may be written in.

    `units` maps each lower-case spelling to its size in SI; `zeros` holds the reading at 0 °C.
    """

    def __init__(
        self,
        symbol: str,
        example: str,
        units: dict[str, float],
        zeros: dict[str, float] | None = None,
    ) -> None:
        self.symbol = symbol
        self.example = example
        self.units = units
        self.zeros = zeros or {}

    def convert(self, number: float, unit: str) -> float:
        """`number`, given in `unit`, in SI. No unit means SI already."""
        spelling = _spelling(unit)
        if not spelling:
            return number
        if spelling not in self.units:
            raise InputError(f"{quoted(unit)} is not a known unit; write it like {self.example}")
        return (number - self.zeros.get(spelling, 0.0)) * self.units[spelling]

    def parse(self, value: object) -> float:
        """A bare number, or text with an optional unit, as a finite SI value.

        >>> round(LENGTH.parse("1.5in"), 4), round(TEMPERATURE.parse("165 °F"), 1)
        (0.0381, 73.9)
        """
        number = float("nan")
        if isinstance(value, str):
            number = self._parse_text(value)
        elif isinstance(value, (int, float)) and not isinstance(value, bool) and abs(value) < 1e30:
            number = float(value)
        if not math.isfinite(number):
            raise InputError(f"{quoted(value)} is not a number; write it like {self.example}")
        return number

    def show(self, value: float) -> str:
        return f"{value:.6g} {self.symbol}".strip()

    def _parse_text(self, text: str) -> float:
        text = text.strip().replace("−", "-")
        end = 0
        while end < len(text) and text[end] in "0123456789+-.,eE":
            end += 1
        if "," in text[:end]:
            raise InputError(f"{quoted(text)} has a comma; write decimals with a point")
        try:
            number = float(text[:end])
        except ValueError:
            return float("nan")
        return self.convert(number, text[end:])


def _spelling(unit: str) -> str:
    unit = unit.lower().replace("²", "2").replace("³", "3").replace("deg", "")
    return "".join(letter for letter in unit if letter not in " \u00a0°º·*^()")


_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
_TIMES = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
_DEGREES = {"c": 1.0, "k": 1.0, "f": 5 / 9}

NUMBER = Dimension("", "1.5", {})
FRACTION = Dimension("", "0.5 or 50%", {"%": 0.01})
LENGTH = Dimension("m", "36.8mm or 1.5in", _LENGTHS)
TIME = Dimension("s", "8s or 2min", _TIMES)
RATE = Dimension("Hz", "8Hz", {"hz": 1.0, "fps": 1.0})
SPEED = Dimension(
    "m/s",
    "8mm/s or 0.5m/min",
    {f"{length}/{time}": _LENGTHS[length] / _TIMES[time] for length in _LENGTHS for time in _TIMES},
)
TEMPERATURE = Dimension("°C", "71, 71C or 160F", _DEGREES, {"k": ZERO_C_K, "f": 32.0})
TEMPERATURE_DIFFERENCE = Dimension("K", "0.5K or 1F", _DEGREES)
CONDUCTIVITY = Dimension("W/mK", "0.42 or 0.42W/mK", {"w/mk": 1.0, "w/m/k": 1.0})
DENSITY = Dimension("kg/m³", "1050 or 1.05g/cm3", {"kg/m3": 1.0, "g/cm3": 1e3, "g/ml": 1e3})
SPECIFIC_HEAT = Dimension(
    "J/kgK", "3400 or 3.4kJ/kgK", {"j/kgk": 1.0, "j/kg/k": 1.0, "kj/kgk": 1e3, "kj/kg/k": 1e3}
)
SURFACE_COEFFICIENT = Dimension("W/m²K", "16 or 16W/m2K", {"w/m2k": 1.0, "w/m2/k": 1.0})
EFFUSIVITY = Dimension("W√s/m²K", "1900", {})
CONTACT_RESISTANCE = Dimension("m²K/W", "0.0005 or 0.0005m2K/W", {"m2k/w": 1.0})
SLOPE = Dimension("K/m", "100 or 1K/cm", {"k/m": 1.0, "k/cm": 100.0, "k/mm": 1000.0})
VOLTAGE = Dimension("V", "0.05 or 50mV", {"v": 1.0, "mv": 1e-3, "uv": 1e-6})
POWER = Dimension("W", "0.5 or 500mW", {"w": 1.0, "mw": 1e-3})
