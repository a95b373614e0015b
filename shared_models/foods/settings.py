"""How users say which food they mean, and describe foods of their own."""

from shared_models.errors import InputError, quoted
from shared_models.fields import Quantity, Settings, Text
from shared_models.foods.catalogue import find_food, plain_name
from shared_models.foods.food import CONSTITUENTS, Food, Properties
from shared_models.units import CONDUCTIVITY, DENSITY, FRACTION, SPECIFIC_HEAT, TEMPERATURE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from shared_models.foods.composition import Composition

MAX_OWN_FOODS = 5000
_MAX_NAME_LENGTH = 60
_SUM_TOLERANCE = 0.03  # Published analyses miss 100 % by about this much.

# From dry foam to ice. The lower bounds catch kJ given as J, and g/cm³ as kg/m³.
_MEASURED = (
    Quantity("conductivity", "the food's thermal conductivity", CONDUCTIVITY, (0.02, 3.0)),
    Quantity("density", "the food's density", DENSITY, (100.0, 2000.0)),
    Quantity("specific_heat", "the food's specific heat", SPECIFIC_HEAT, (800.0, 6000.0)),
)
PROPERTY_FIELDS = (Text("food", "a named food, as listed by 'corecast foods'"),) + _MEASURED

_OWN_FOOD_FIELDS = (
    tuple(Quantity(name, "share of the mass", FRACTION, (0.0, 1.0), 0.0) for name in CONSTITUENTS)
    + _MEASURED
    + (
        Quantity("porosity", "share of the volume that is air", FRACTION, (0.0, 0.9), 0.0),
        Quantity("freezing_point", "where the first ice forms", TEMPERATURE, (-30.0, -0.1), -1.0),
    )
)


def resolve_properties(
    settings: Settings, temperature_c: float, own: "Mapping[str, Food] | None" = None
) -> Properties:
    """The properties that `PROPERTY_FIELDS` describe. One given by name wins over the food's."""
    conductivity, density, specific_heat = (settings[field.name] for field in _MEASURED)
    missing = _missing_properties(settings)
    if settings["food"] is None:
        if missing:
            raise InputError(
                f"the food is not described: give {settings.label('food')}, or {missing}"
            )
        return Properties(conductivity, density, specific_heat)
    try:
        food = find_food(settings["food"], own)
        if not missing:
            return Properties(conductivity, density, specific_heat)
        typical = food.properties(temperature_c)
    except InputError as error:
        raise InputError(f"{settings.label('food')}: {error}") from None
    return Properties(
        conductivity or typical.conductivity_w_per_m_k,
        density or typical.density_kg_per_m3,
        specific_heat or typical.specific_heat_j_per_kg_k,
    )


def read_foods(table: object) -> dict[str, Food]:
    """A user's own foods, from the table `foods` that holds each `[foods.NAME]`.

    >>> broth = read_foods({"Broth": {"water": "98%", "protein": "1%", "ash": "1%"}})["broth"]
    >>> round(broth.properties(20.0).conductivity_w_per_m_k, 2)
    0.6
    """
    if not isinstance(table, dict):
        raise InputError(f"foods: {quoted(table)} is not a table; start each with [foods.NAME]")
    if len(table) > MAX_OWN_FOODS:
        raise InputError(f"foods: {len(table)} foods are more than the limit of {MAX_OWN_FOODS}")
    foods: dict[str, Food] = {}
    for written, entry in table.items():
        name = _read_name(written)
        if name in foods:
            raise InputError(f"foods: {quoted(name)} is defined twice; rename or remove one")
        if not isinstance(entry, dict):
            raise InputError(f"foods.{written} is not a table; start each food with [foods.NAME]")
        foods[name] = _read_food(name, Settings(entry, _OWN_FOOD_FIELDS, f"foods.{written}."))
    return foods


def _read_name(written: str) -> str:
    name = plain_name(Settings({"name": written}, [Text("name", "")], "foods: a food's ")["name"])
    if not 0 < len(name) <= _MAX_NAME_LENGTH:
        raise InputError(f"foods: the name {quoted(written)} needs 1 to {_MAX_NAME_LENGTH} letters")
    return name


def _read_food(name: str, settings: Settings) -> Food:
    composition = None
    missing = _missing_properties(settings)
    if any(settings[constituent] for constituent in CONSTITUENTS):
        composition = _read_composition(name, settings)
    elif missing:
        raise InputError(f"foods.{name}: give its composition (water, protein, ...), or {missing}")
    elif settings["porosity"]:
        raise InputError(f"{settings.label('porosity')} needs a composition; add one or remove it")
    measured = (settings["conductivity"], settings["density"], settings["specific_heat"])
    return Food(name, settings["freezing_point"], composition, measured)


def _read_composition(name: str, settings: Settings) -> "Composition":
    from shared_models.foods.composition import Composition  # Late, to spare a small heap.

    if settings["fibre"] > settings["carbohydrate"]:
        raise InputError(
            f"{settings.label('fibre')} is more than the carbohydrate; "
            "give the total carbohydrate, fibre included"
        )
    shares = [settings[constituent] for constituent in CONSTITUENTS]
    total = sum(shares) - settings["fibre"]
    if round(abs(total - 1), 6) > _SUM_TOLERANCE:
        raise InputError(
            f"foods.{name}: water, protein, fat, carbohydrate and ash add up to "
            f"{100 * total:.1f} %; they should make 100 %"
        )
    return Composition(shares, settings["freezing_point"], settings["porosity"])


def _missing_properties(settings: Settings) -> str:
    return " and ".join(settings.label(f.name) for f in _MEASURED if settings[f.name] is None)
