import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from shared_models.errors import InputError
from shared_models.foods import Properties, find_food, read_foods
from shared_models.foods.catalogue import food_names

FREEZABLE = [name for name in food_names() if find_food(name).knows(-18.0)]


def values(properties):
    return (
        properties.conductivity_w_per_m_k,
        properties.density_kg_per_m3,
        properties.specific_heat_j_per_kg_k,
    )


def test_derived_properties():
    properties = Properties(0.5, 1000.0, 3200.0)
    assert properties.diffusivity_m2_per_s == pytest.approx(1.5625e-7)
    assert properties.effusivity == pytest.approx(1.6e6**0.5)


@pytest.mark.parametrize("temperature_c", [0.0, 70.0, 200.0])
def test_sausages_have_the_papers_values(temperature_c):
    assert values(find_food("chorizo").properties(temperature_c)) == (0.423, 1003, 3362)
    assert values(find_food("sausage").properties(temperature_c)) == (0.38, 1070, 3350)


def test_unfrozen_measurements_do_not_pass_for_frozen_food():
    with pytest.raises(InputError, match=r"only above -2\.2"):
        find_food("chorizo").properties(-18.0)


def test_pure_water_matches_the_steam_tables():
    water = read_foods({"water": {"water": 1}})["water"]
    assert values(water.properties(20.0)) == pytest.approx((0.598, 998.2, 4184), rel=0.01)
    assert values(water.properties(80.0)) == pytest.approx((0.667, 971.8, 4197), rel=0.01)


@pytest.mark.parametrize("t", [-40, -30, -20, -10, 0, 10, 20])
def test_chicken_conducts_as_measured(t):
    """The fits of Sweat, Haugh and Stadelman (1973) for white meat."""
    measured = 0.476 + 0.0006 * t if t >= 0 else 1.07 - 0.0149 * t - 1.04e-4 * t**2
    properties = find_food("chicken-breast").properties(t)
    assert properties.conductivity_w_per_m_k == pytest.approx(measured, rel=0.07)


@pytest.mark.parametrize(
    ("temperature_c", "fao_kj_per_kg"),
    [(-20, 42), (-10, 74), (-6, 96), (-4, 117), (-2, 177), (0, 323), (10, 360), (20, 396)],
)
def test_cod_follows_the_fao_enthalpy_table(temperature_c, fao_kj_per_kg):
    enthalpy = find_food("cod").enthalpy_j_per_kg(temperature_c)
    assert enthalpy / 1e3 == pytest.approx(fao_kj_per_kg, abs=20)


@given(st.sampled_from(FREEZABLE), st.floats(-40, 150))
def test_enthalpy_is_the_integral_of_specific_heat(name, temperature_c):
    food = find_food(name)
    integral, _ = quad(
        lambda t: food.properties(t).specific_heat_j_per_kg_k,
        -40,
        temperature_c,
        points=[min(food.freezing_c, temperature_c)],
    )
    assert food.enthalpy_j_per_kg(temperature_c) == pytest.approx(integral, rel=1e-6, abs=1e-3)


@given(st.sampled_from(FREEZABLE), st.floats(-200, 400))
def test_every_food_lies_between_air_and_ice(name, temperature_c):
    conductivity, density, specific_heat = values(find_food(name).properties(temperature_c))
    assert 0.025 < conductivity < 2.7
    assert 200 < density < 1200
    assert specific_heat > 1500


def test_air_lightens_and_insulates():
    """Maxwell's result for voids in half the volume is 0.4 of the solid's conductivity."""
    foods = read_foods({"solid": {"water": 1}, "foam": {"water": 1, "porosity": "50%"}})
    solid, foam = (values(foods[name].properties(-30.0)) for name in ("solid", "foam"))
    assert foam == pytest.approx((0.4 * solid[0], 0.5 * solid[1], solid[2]), rel=0.03)


@pytest.mark.parametrize("name", ["", "beef 71.70", "71.70", "bee", "\nbeef x"])
def test_only_whole_names_are_found(name):
    with pytest.raises(InputError, match="not a known food"):
        find_food(name)


def test_a_misspelt_name_gets_a_hint():
    with pytest.raises(InputError, match="chicken-breast"):
        find_food("chiken")


def test_micropython_agrees_and_keeps_its_heap(micropython):
    printed = micropython("""
import gc, shared_models.fields, shared_models.verdict
gc.collect()
before = gc.mem_alloc()
from shared_models.foods import find_food, log_reduction
from shared_models.foods.limits import LimitField
gc.collect()
print(gc.mem_alloc() - before, find_food("beef").properties(-18.0).effusivity)
print(LimitField("limit", "", True).read("Poultry").temperature_c)
print(log_reduction("listeria", [0, 120, 121], [70, 70, -1e6]))
""")
    heap_bytes, *answers = map(float, printed.split())
    assert heap_bytes < 36_000
    effusivity = find_food("beef").properties(-18.0).effusivity
    assert answers == pytest.approx([effusivity, 74, 6])
