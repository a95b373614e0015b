import pytest

from shared_models import cooling, freezer
from shared_models.cooling.taught_settings import read_taught_product
from shared_models.errors import InputError
from shared_models.fields import Settings
from shared_models.foods.limits import LimitField
from shared_models.foods.scope import limit_for
from shared_models.verdict import judge

HOT = LimitField("limit", "", safe_above=True)
COLD = LimitField("limit", "", safe_above=False)


@pytest.mark.parametrize(
    ("name", "celsius", "fahrenheit", "hold_s"),
    [
        ("poultry", 74, 165, 0),
        ("Ground Meat", 68, 155, 17),
        ("injected-meat", 68, 155, 17),
        ("minced-fish", 68, 155, 17),
        ("roasts", 63, 145, 240),
        ("whole_cuts", 63, 145, 15),
        ("fish", 63, 145, 15),
        ("reheating", 74, 165, 15),
        ("hot-holding", 57, 135, 0),
    ],
)
def test_food_code_limits_take_the_stricter_figure(name, celsius, fahrenheit, hold_s):
    limit = HOT.read(name)
    assert limit.temperature_c == pytest.approx(max(celsius, (fahrenheit - 32) * 5 / 9))
    assert (limit.hold_s, limit.safe_above) == (hold_s, True)


@pytest.mark.parametrize(("value", "celsius"), [("quick-frozen", -18), ("41F", 5), (-15, -15)])
def test_cold_limits(value, celsius):
    limit = COLD.read(value)
    assert (limit.temperature_c, limit.safe_above) == (pytest.approx(celsius), False)


def test_a_default_is_read_like_a_value():
    field = LimitField("limit", "", safe_above=False, default="ice-cream")
    assert Settings({}, [field])["limit"].temperature_c == -20


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        (HOT, 165, "write 165F"),
        (COLD, "41", "write 41F"),
        (HOT, "71F", "outside 40 to 100"),
        (HOT, "quick-frozen", "for cold food"),
        (COLD, "poultry", "for hot food"),
        (HOT, "nan", "one of poultry"),
        (HOT, True, "not a number"),
    ],
)
def test_slips_are_refused(field, value, message):
    with pytest.raises(InputError, match=message):
        field.read(value)


@pytest.mark.parametrize(
    ("field", "given", "food", "celsius"),
    [
        (COLD, "frozen", "King Prawns", -18),
        (COLD, "frozen", "mackerel", -18),
        (COLD, "frozen", "ice cream", -20),
        (COLD, "frozen", "crabapple", -12),
        (COLD, "frozen", None, -12),
        (COLD, "ice-cream", "cod", -20),
        (COLD, -12, "cod", -12),
        (HOT, "whole-cuts", "ground-pork", (155 - 32) / 1.8),
        (HOT, "fish", "minced hake", (155 - 32) / 1.8),
        (HOT, "whole-cuts", "turkey-burger", 74),
        (HOT, "whole-cuts", "lamb", 63),
        (HOT, "uk-cooking", "chicken", 70),
    ],
)
def test_a_named_limit_gives_way_to_the_one_that_covers_the_food(field, given, food, celsius):
    asked = field.read(given)
    limit = limit_for(asked, food)
    assert limit.temperature_c == pytest.approx(celsius)
    assert ("does not cover" in judge(0, 1, limit)[1][-1]) == (celsius != asked.temperature_c)


def test_every_instrument_heeds_what_a_limit_covers():
    assert freezer.read_pack({"food": "shrimp", "limit": "frozen"}).limit.temperature_c == -18
    table = {"food": "turkey", "limit": "roasts"}
    assert read_taught_product(table, {}, None, "").limit.temperature_c == 74
    line = cooling.read_line(table | {"shape": "slab", "size": "20mm", "ambient": 20})
    assert line.limit.temperature_c == 74
