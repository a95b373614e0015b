"""Limits by name (`poultry`) or by temperature (`165F`)."""

from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Field
from shared_models.foods.catalogue import plain_name
from shared_models.units import TEMPERATURE
from shared_models.verdict import Limit

_COOKING = "FDA Food Code 3-401.11"
_HOLDING = "FDA Food Code 3-501.16"
_ATP = "ATP agreement on transport"

# Name, °C, safe above, hold in s, source. The Food Code rounds its °C and °F figures apart;
# the stricter one is taken.
_NAMED = (
    ("poultry", 74.0, True, 0.0, _COOKING),
    ("ground-meat", (155 - 32) / 1.8, True, 17.0, _COOKING),
    ("injected-meat", (155 - 32) / 1.8, True, 17.0, _COOKING),
    ("minced-fish", (155 - 32) / 1.8, True, 17.0, _COOKING),
    ("roasts", 63.0, True, 240.0, _COOKING),
    ("whole-cuts", 63.0, True, 15.0, _COOKING),
    ("fish", 63.0, True, 15.0, _COOKING),
    ("reheating", 74.0, True, 15.0, "FDA Food Code 3-403.11"),
    ("hot-holding", (135 - 32) / 1.8, True, 0.0, _HOLDING),
    ("uk-cooking", 70.0, True, 120.0, "UK food safety advice"),
    ("scotland-reheating", 82.0, True, 0.0, "Scottish food hygiene rules"),
    ("cold-holding", 5.0, False, 0.0, _HOLDING),
    ("frozen", -12.0, False, 0.0, _ATP),
    ("frozen-fish", -18.0, False, 0.0, _ATP),
    ("quick-frozen", -18.0, False, 0.0, "Directive 89/108/EEC, article 5"),
    ("ice-cream", -20.0, False, 0.0, _ATP),
)
# A limit outside these is a slip: most often °F without its F, or an F too many.
_HOT_RANGE_C = (40.0, 100.0)
_COLD_RANGE_C = (-80.0, 30.0)


def named_limits() -> list[tuple[str, Limit]]:
    """Each name with its limit, hot ones first."""
    limits = [(row[0], Limit(*row[1:])) for row in _NAMED]
    for name, limit in limits:
        limit.name = name
    return limits


class LimitField(Field):
    """A limit that food must reach (`safe_above`) or stay under. `default` is read like a value.

    >>> limit = LimitField("limit", "the core's target", safe_above=True).read("uk-cooking")
    >>> limit.temperature_c, limit.hold_s
    (70.0, 120.0)
    """

    def __init__(self, name: str, about: str, safe_above: bool, default: object = None) -> None:
        self.safe_above = safe_above
        if default is not None and default is not REQUIRED:
            default = self.read(default)
        super().__init__(name, about, default)

    def read(self, value: object) -> Limit:
        if isinstance(value, str) and value.strip()[:1].isalpha():
            return self._by_name(value)
        temperature_c = TEMPERATURE.parse(value)
        low, high = _HOT_RANGE_C if self.safe_above else _COLD_RANGE_C
        if not low <= temperature_c <= high:
            fahrenheit = low <= TEMPERATURE.convert(temperature_c, "F") <= high
            advice = f"for °F write {temperature_c:g}F" if fahrenheit else "check it and its unit"
            raise InputError(f"{temperature_c:g} °C is outside {low:g} to {high:g} °C; {advice}")
        return Limit(temperature_c, self.safe_above)

    def _by_name(self, value: str) -> Limit:
        limits = named_limits()
        problem = "is not a named limit"
        for name, limit in limits:
            if name == plain_name(value):
                if limit.safe_above == self.safe_above:
                    return limit
                problem = f"is a limit for {'hot' if limit.safe_above else 'cold'} food"
        fitting = ", ".join(name for name, limit in limits if limit.safe_above == self.safe_above)
        raise InputError(f"{quoted(value)} {problem}; give a temperature or one of {fitting}")
