import pytest

from shared_models.errors import InputError
from shared_models.fields import Settings
from shared_models.foods.limits import LimitField

HOT = LimitField("limit", "", safe_above=True)
COLD = LimitField("limit", "", safe_above=False)


@pytest.mark.parametrize(
    ("name", "celsius", "fahrenheit", "hold_s"),
    [
        ("poultry", 74, 165, 0),
        ("Ground Meat", 68, 155, 17),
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
