import pytest

from shared_models.errors import InputError
from shared_models.fields import Settings
from shared_models.foods import find_food, read_foods
from shared_models.foods.settings import PROPERTY_FIELDS, resolve_properties

MEASURED = {"conductivity": 0.4, "density": "1.05g/cm3", "specific_heat": "3.3kJ/kgK"}
LEAN = {"water": "72%", "protein": "21%", "fat": "6%", "ash": "1%"}


def resolve(temperature_c=70.0, own=None, **table):
    return resolve_properties(Settings(table, PROPERTY_FIELDS, "--"), temperature_c, own)


def test_a_given_property_wins():
    properties = resolve(food="chorizo", density=1100)
    assert (properties.conductivity_w_per_m_k, properties.density_kg_per_m3) == (0.423, 1100)


@pytest.mark.parametrize("food", [None, "chorizo"])
def test_three_properties_are_enough_even_frozen(food):
    assert resolve(-18.0, food=food, **MEASURED).specific_heat_j_per_kg_k == 3300


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"conductivity": 0.4}, "give --food, or --density and --specific-heat"),
        ({"food": "beef", "specific_heat": 3.4}, "--specific-heat: 3.4 J/kgK is outside"),
        ({"food": "beef", "density": 1.05}, "--density"),
        ({"food": "tofu", **MEASURED}, "--food: 'tofu' is not a known food"),
    ],
)
def test_bad_properties_are_refused(table, message):
    with pytest.raises(InputError, match=message):
        resolve(**table)


def test_an_own_food_replaces_a_named_one():
    assert resolve(own=read_foods({"Beef": MEASURED}), food="beef").conductivity_w_per_m_k == 0.4


def test_measurements_hold_unfrozen_and_the_composition_frozen():
    own = read_foods({"plain": LEAN, "both": LEAN | MEASURED})
    plain, both = find_food("plain", own), find_food("both", own)
    assert both.properties(20.0).conductivity_w_per_m_k == 0.4
    assert vars(both.properties(-18.0)) == vars(plain.properties(-18.0))
    assert both.enthalpy_j_per_kg(9.0) == pytest.approx(plain.enthalpy_j_per_kg(-1.0) + 33_000)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([], "not a table"),
        ({"pie": 3}, "foods.pie is not a table"),
        ({"pie": {}}, "give its composition"),
        ({"pie": {"water": 72}}, "foods.pie.water: 72 is outside"),
        ({"pie": {"water": "72%"}}, "add up to 72.0 %"),
        ({"pie": LEAN | {"fibre": "2%"}}, "fibre included"),
        ({"pie": LEAN | {"salt": "2%"}}, "unknown key 'foods.pie.salt'"),
        ({"pie": LEAN | {"freezing_point": 0}}, "freezing_point"),
        ({"pie": MEASURED | {"porosity": 0.2}}, "needs a composition"),
        ({"meat pie": LEAN, "Meat_Pie": LEAN}, "defined twice"),
        ({" ": LEAN}, "needs 1 to 60 letters"),
        ({"a\x1b[2J": LEAN}, "not one line"),
    ],
)
def test_bad_own_foods_are_refused(table, message):
    with pytest.raises(InputError, match=message):
        read_foods(table)
