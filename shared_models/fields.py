"""Settings declared once, then read alike from flags, configuration files and coefficient sets."""

from shared_models.errors import InputError, quoted
from shared_models.units import NUMBER, Dimension

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import Any

REQUIRED = object()


class Field:
    """One named setting. Left out, it takes `default`, unless that is `REQUIRED`."""

    def __init__(self, name: str, about: str, default: object = None) -> None:
        self.name = name
        self.about = about
        self.default = default

    def read(self, value: object) -> object:
        """The checked value, or `InputError`. The base class leaves checking to its user."""
        return value


class Quantity(Field):
    """A number with a unit, within bounds given in SI."""

    def __init__(
        self,
        name: str,
        about: str,
        dimension: Dimension,
        bounds: tuple[float, float],
        default: object = None,
    ) -> None:
        super().__init__(name, about, default)
        self.dimension = dimension
        self.bounds = bounds

    def read(self, value: object) -> float:
        number = self.dimension.parse(value)
        low, high = self.bounds
        if not low <= number <= high:
            show = self.dimension.show
            raise InputError(
                f"{show(number)} is outside {show(low)} to {show(high)}; "
                f"check the value and its unit, as in {self.dimension.example}"
            )
        return number


def coefficient(
    name: str, about: str, bounds: tuple[float, float], default: object = REQUIRED
) -> Quantity:
    """A bare number in a stored set, where the unit is in the name."""
    return Quantity(name, about, NUMBER, bounds, default)


class Integer(Field):
    def __init__(
        self, name: str, about: str, bounds: tuple[int, int], default: object = None
    ) -> None:
        super().__init__(name, about, default)
        self.bounds = bounds

    def read(self, value: object) -> int:
        low, high = self.bounds
        if isinstance(value, str):
            try:
                value = int(value)
            except ValueError:
                pass
        if isinstance(value, bool) or not isinstance(value, int) or not low <= value <= high:
            raise InputError(f"{quoted(value)} is not a whole number from {low} to {high}")
        return value


class Choice(Field):
    def __init__(
        self, name: str, about: str, options: "Sequence[str]", default: object = None
    ) -> None:
        super().__init__(name, about, default)
        self.options = options

    def read(self, value: object) -> str:
        word = value.strip().lower() if isinstance(value, str) else ""
        if word not in self.options:
            raise InputError(f"{quoted(value)} is not one of {', '.join(self.options)}")
        return word


class Text(Field):
    """One line of text."""

    MAX_LENGTH = 1000

    def read(self, value: object) -> str:
        if not isinstance(value, str):
            raise InputError(f"{quoted(value)} is not text; put it in quotes")
        if len(value) > self.MAX_LENGTH or any(_is_control(letter) for letter in value):
            raise InputError(
                f"{quoted(value)} is not one line of at most {self.MAX_LENGTH} letters"
            )
        return value


class Switch(Field):
    def read(self, value: object) -> bool:
        if not isinstance(value, bool):
            raise InputError(f"{quoted(value)} is neither true nor false")
        return value


class Section(Field):
    """A table within a table, left for whoever knows its fields."""

    def read(self, value: object) -> object:
        if not isinstance(value, dict):
            raise InputError(f"{quoted(value)} is not a table of names and values")
        return value


class Settings:
    """A table of values, checked against its fields. Unknown and missing names are refused.

    `prefix` says how the user spells a name: "--" for flags, "product." in a file.

    >>> from shared_models.units import LENGTH
    >>> size = Quantity("size", "diameter", LENGTH, (0.001, 1.0), REQUIRED)
    >>> Settings({"size": "40mm"}, [size])["size"]
    0.04
    """

    def __init__(
        self, table: "Mapping[str, object]", fields: "Sequence[Field]", prefix: str = ""
    ) -> None:
        self._prefix = prefix
        self._values: dict[str, object] = {}
        names = [field.name for field in fields]
        for name in table:
            if name not in names:
                raise InputError(
                    f"unknown key {quoted(self.label(name))}; the known ones are {', '.join(names)}"
                )
        for field in fields:
            self._values[field.name] = self._read(field, table.get(field.name))

    def __getitem__(self, name: str) -> "Any":
        return self._values[name]

    def label(self, name: str) -> str:
        """`name` as the user wrote it."""
        return self._prefix + (name.replace("_", "-") if self._prefix.startswith("--") else name)

    def _read(self, field: Field, value: object) -> object:
        if value is None:
            if field.default is REQUIRED:
                raise InputError(f"{self.label(field.name)} is missing: {field.about}")
            return field.default
        try:
            return field.read(value)
        except InputError as error:
            raise InputError(f"{self.label(field.name)}: {error}") from None


def _is_control(letter: str) -> bool:
    code = ord(letter)
    return code < 0x20 or 0x7F <= code < 0xA0 or 0xD800 <= code < 0xE000
