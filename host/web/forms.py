"""What the page asks for and shows when it calibrates each method.

A setting's name is a flag of `corecast calibrate`, which checks it. Only these flags are passed on.
"""

from typing import Literal

from pydantic import BaseModel, Field

from host.instruments.cooling.teaching.examples import MAX_READINGS
from host.reading.dates import ORDERS
from shared_models.foods.catalogue import food_names
from shared_models.numerics.shapes import SHAPE_NAMES
from shared_models.storage import geometry
from shared_models.storage.settings import SENSORS
from shared_models.units import TIME

_Degrees = Literal["", "temperature", "difference"]


class Slot(BaseModel):
    """A kind of file that the fit takes."""

    name: str
    label: str
    about: str
    most: int
    recordable: bool = Field(description="Whether the device can record it")
    word: str = Field(exclude=True)  # How the command is given such a file.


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
    compares: bool = Field(exclude=True)  # Whether the command takes the active set.
    # The device's settings of these names need not describe the files, so they start empty.
    unfilled: list[str] = Field(default=[], exclude=True)


_DEGREES: dict[str, _Degrees] = {
    "oven": "temperature",
    "ambient": "temperature",
    "initial": "temperature",
    "limit": "temperature",
    "reference": "temperature",
    "block_temperature": "temperature",
    "probe_u95": "difference",
}


def _slot(name: str, label: str, about: str, word: str, most: int, recordable: bool = True) -> Slot:
    return Slot(name=name, label=label, about=about, word=word, most=most, recordable=recordable)


def _ask(name: str, label: str, example: str | list[str], group: str = "") -> Setting:
    text, options = (example, []) if isinstance(example, str) else ("", example)
    degrees = _DEGREES.get(name, "")
    return Setting(
        name=name, label=label, example=text, options=options, group=group, degrees=degrees
    )


def _show(key: str, label: str, unit: str, scale: float = 1.0) -> Shown:
    return Shown(key=key, label=label, unit=unit, scale=scale)


_MORE, _READ = "More settings", "How to read the files, where they do not say"
_READING = [
    _ask("column", "Columns", "surface=2; core=T3", _READ),
    _ask("from", "From", "90s or 14:05", _READ),
    _ask("to", "To", "10min or 14:15", _READ),
    _ask("unit", "Unit of readings", "C, F or mV", _READ),
    _ask("time_unit", "Unit of times", list(TIME.units), _READ),
    _ask("date_order", "Order of dates", list(ORDERS), _READ),
    _ask("time_zone", "Time zone", "Europe/Madrid", _READ),
    _ask("decimal", "Decimal mark", ["point", "comma"], _READ),
    _ask("sheet", "Sheet", "2", _READ),
]
_FOOD = [
    _ask("food", "Food", food_names()),
    _ask("conductivity", "Conductivity", "0.42W/mK", _MORE),
    _ask("density", "Density", "1050kg/m3", _MORE),
    _ask("specific_heat", "Specific heat", "3400J/kgK", _MORE),
]
_COOLING = Form(
    advice="Put a probe in the core of an item fresh from the oven, and lay it under the camera. "
    "Three runs show how items vary. While it records, the station judges nothing and holds its "
    "gates at reject.",
    slots=[_slot("runs", "Probed runs", "Columns: time, surface and core.", "{}", 40)],
    settings=[
        *_FOOD,
        _ask("shape", "Shape", list(SHAPE_NAMES)),
        _ask("size", "Diameter or thickness", "37mm or 1.5in"),
        _ask("oven", "Oven", "107C"),
        _ask("ambient", "Room air", "18C"),
        _ask("initial", "Food before the oven", "10C"),
        _ask("emissivity", "Emissivity", "0.95", _MORE),
        _ask("h", "Surface coefficient h", "16W/m2K", _MORE),
        _ask("wet", "Wet share of the surface", "0%", _MORE),
        _ask("humidity", "Humidity", "50%", _MORE),
        _ask("lag", "Oven to first row (uploads)", "8s", _MORE),
        _ask("probe_u95", "Probe's accuracy", "0.5K", _MORE),
        *_READING,
    ],
    shown=[
        _show("h_w_per_m2_k", "Surface coefficient h", "W/m²K"),
        _show("wet", "Wet share of the surface", "%", 100),
        _show("conductivity_w_per_m_k", "Conductivity", "W/mK"),
        _show("heat_capacity_j_per_m3_k", "Heat capacity", "MJ/m³K", 1e-6),
        _show("surface_offset_k", "Camera's offset", "K"),
    ],
    compares=True,
)
_BELT = Form(
    advice="The station points to one piece at a time. Put the probe in its thickest part, and "
    "read it when the countdown ends. The belt keeps running, and the station keeps judging.",
    slots=[_slot("pieces", "Readings", "One recording for each probed piece.", "{}", MAX_READINGS)],
    settings=[*_FOOD, _ask("limit", "Limit, for advice only", "74C or poultry")],
    shown=[],
    compares=True,
)
_FREEZER = Form(
    advice="Upload a heater step, which needs a thermocouple on the sensor's face. A press on a "
    "reference block narrows the intervals, and the handheld can record that itself.",
    slots=[
        _slot("step", "Heater step", "Time, thermopile and face rise.", "--step={}", 1, False),
        _slot("block", "Reference block", "Optional. Time and thermopile.", "--block={}", 1),
        _slot("line", "Steady points", "Optional. As in the step.", "--line={}", 1, False),
    ],
    settings=[
        _ask("power", "Heater's power", "0.5W"),
        _ask("side", "Element's side", "15mm"),
        _ask("reference", "Copper block at (uploads)", "35C"),
        _ask("block_temperature", "Reference block at", "20C"),
        _ask("conductivity", "Its conductivity", "1.49W/mK"),
        _ask("effusivity", "Its effusivity, in SI", "1100"),
        *_READING,
    ],
    shown=[
        _show("side_m", "Element's side", "mm", 1e3),
        _show("constriction", "Constriction, against a disc's", ""),
        _show("flux_u95", "Uncertainty of the heat flow", "%", 100),
        _show("face_u95", "Uncertainty of the face's temperature", "%", 100),
    ],
    compares=True,
    unfilled=["conductivity"],  # The device's is its food's.
)
_STORAGE = Form(
    advice="Start with the food at one temperature throughout and thermocouples inside it, then "
    "move it to warmer or colder air. To record that here, the monitor needs those sensors too.",
    slots=[_slot("runs", "Mapping runs", "Columns: time, and points like r10_z40_c.", "{}", 40)],
    settings=[
        *_FOOD,
        _ask("shape", "Shape", list(geometry.SHAPE_NAMES)),
        _ask("size", "Diameter, width or thickness", "50mm or 2in"),
        _ask("height", "Height", "40mm"),
        _ask("sensors", "Sensors", list(SENSORS)),
        _ask("length", "A box's length", "80mm", _MORE),
        _ask("h", "h toward the air", "10W/m2K", _MORE),
        _ask("tray_h", "h toward the tray", "40W/m2K", _MORE),
        *_READING,
    ],
    shown=[
        _show("diffusivity_m2_per_s", "Diffusivity", "mm²/s", 1e6),
        _show("air_biot_per_m", "h/k toward the air", "1/m"),
        _show("tray_biot_per_m", "h/k toward the tray", "1/m"),
    ],
    compares=True,
)
_PROBE = Form(
    advice="Record once in glycerol and once in agar.",
    slots=[
        _slot("glycerol", "In glycerol", "Time and rise.", "--reference=glycerol={}", 6),
        _slot("agar", "In agar", "Time and rise.", "--reference=agar={}", 6),
        _slot("design", "Your probe's design", "Optional. In TOML.", "--design={}", 1, False),
    ],
    settings=[
        _ask("power", "Heater's power (uploads)", "100mW"),
        _ask("heating", "Heater off early, at", "350s"),
        _ask("power_u95", "Power's accuracy", "0.5%", _MORE),
        _ask("reference_u95", "References' accuracy", "1%", _MORE),
        *_READING,
    ],
    shown=[
        _show("ln_gain", "Reading per watt, against the design", "%", 100),
        _show("ln_conductivity", "Conductivity, against the design", "%", 100),
        _show("ln_heat_capacity", "Heat capacity, against the design", "%", 100),
        _show("ln_size", "Size, against the design", "%", 100),
    ],
    compares=False,
    unfilled=["power", "heating"],  # A recording has its measured power, and heats to its end.
)

TAUGHT = "belt"
# By the word that follows `corecast calibrate`.
FORMS = {
    "cooling": _COOLING,
    "freezer": _FREEZER,
    "storage": _STORAGE,
    "probe": _PROBE,
    TAUGHT: _BELT,
}
