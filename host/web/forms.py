"""What the page asks for and shows when it runs a `corecast calibrate` command.

A setting is one of the command's flags, and the command checks it. No other flag is passed on.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, Field
from pydantic.dataclasses import dataclass
from pydantic.json_schema import SkipJsonSchema

from host.reading.flags import READING_FIELDS
from shared_models.coefficients import CoefficientSet
from shared_models.fields import Choice, Quantity
from shared_models.fields import Field as FlagField
from shared_models.foods.catalogue import food_names
from shared_models.foods.limits import LimitField
from shared_models.units import TEMPERATURE, TEMPERATURE_DIFFERENCE

_Table = Mapping[str, Any]
_Degrees = Literal["", "temperature", "difference"]


@dataclass
class Slot:
    """A kind of file that the fit takes."""

    name: str
    label: str
    about: str
    most: int
    word: Annotated[str, Field(exclude=True)] = "{}"  # How the command is given such a file.
    recordable: Annotated[bool, Field(description="Whether the device can record it")] = True


class Ask(NamedTuple):
    """The page's words for one flag. A choice is shown as a list, unless it has an example."""

    name: str
    label: str
    example: str = ""
    group: str = ""


class Setting(BaseModel):
    name: str
    label: str
    example: str
    options: list[str]
    group: str = Field(description="The heading that it is folded under, if any")
    degrees: _Degrees = Field(
        description="Whether it is in °C or K, which the page shows in its own unit"
    )


class Shown(BaseModel):
    """One of a set's values. `scale` turns it into `unit`; a logarithm is shown as a change."""

    key: str
    label: str
    unit: str
    scale: float


class Form(BaseModel):
    advice: str
    slots: list[Slot]
    settings: list[Setting]
    shown: list[Shown] = Field(exclude=True)
    compares: bool = Field(default=True, exclude=True)  # Whether the command takes the active set.
    # The device's settings of these names need not describe the files, so they start empty.
    unfilled: list[str] = Field(default=[], exclude=True)
    # Whether a new set can be compared with this active one.
    is_comparable: SkipJsonSchema[Callable[[CoefficientSet], bool]] = Field(
        default=lambda _active: True, exclude=True
    )
    # The settings that the active set supplies, given the device's own.
    supplied: SkipJsonSchema[Callable[[CoefficientSet, _Table], _Table]] = Field(
        default=lambda _active, _table: {}, exclude=True
    )
    # Why a device with these settings needs no calibration, if it needs none.
    why_needless: SkipJsonSchema[Callable[[_Table], str | None]] = Field(
        default=lambda _table: None, exclude=True
    )


_READ = "How to read the files, where they do not say"
READING = [
    Ask("column", "Columns", "surface=2; core=T3", _READ),
    Ask("from", "From", "90s or 14:05", _READ),
    Ask("to", "To", "10min or 14:15", _READ),
    Ask("unit", "Unit of readings", "C, F or mV", _READ),
    Ask("time_unit", "Unit of times", group=_READ),
    Ask("date_order", "Order of dates", group=_READ),
    Ask("time_zone", "Time zone", "Europe/Madrid", _READ),
    Ask("decimal", "Decimal mark", group=_READ),
    Ask("sheet", "Sheet", "2", _READ),
]
MORE = "More settings"
FOOD = [
    Ask("food", "Food"),
    Ask("conductivity", "Conductivity", "0.42W/mK", MORE),
    Ask("density", "Density", "1050kg/m3", MORE),
    Ask("specific_heat", "Specific heat", "3400J/kgK", MORE),
]


def settings_of(fields: Iterable[FlagField], asked: Iterable[Ask]) -> list[Setting]:
    """Each takes its options and its kind of unit from the command's field of the same name."""
    by_name = {each.name: each for each in (*fields, *READING_FIELDS)}
    return [_setting(each, by_name.get(each.name)) for each in asked]


def show(key: str, label: str, unit: str, scale: float = 1.0) -> Shown:
    return Shown(key=key, label=label, unit=unit, scale=scale)


def _setting(asked: Ask, field: FlagField | None) -> Setting:
    options = field.options if isinstance(field, Choice) and not asked.example else []
    dimension = field.dimension if isinstance(field, Quantity) else None
    degrees: _Degrees = "difference" if dimension is TEMPERATURE_DIFFERENCE else ""
    if dimension is TEMPERATURE or isinstance(field, LimitField):
        degrees = "temperature"
    options = food_names() if asked.name == "food" else list(options)
    return Setting(**asked._asdict(), options=options, degrees=degrees)
