import pytest

from shared_models.errors import InputError


def table(*cells, unit="c"):
    return f"time_s,top_{unit}\n" + "".join(f"{at},{cell}\n" for at, cell in enumerate(cells))


@pytest.mark.parametrize("place", [0, 1, 3])
@pytest.mark.parametrize(
    "fault",
    ["-270", "85.000", "9999", "-127", "1372", "NaN", "inf", "", "OPEN", "---", "#DIV/0!", "Err 2"],
)
def test_a_fault_is_dropped_and_counted(read, fault, place):
    cells = [4.0, 4.5, 5.0]
    cells.insert(place, fault)
    log = read(table(*cells))
    times_s, top_c = log.sound(log.temperature_c("top"))
    assert (top_c.tolist(), log.dropped()) == ([4.0, 4.5, 5.0], 1)
    assert place not in times_s
    assert f"on line {place + 2}" in log.notes()[0]


def test_faults_in_fahrenheit(read):
    log = read(table(185, 41, -196.6, 41, -454, 41, 41, unit="f"))
    assert log.sound(log.temperature_c("top"))[1] == pytest.approx([5] * 4)


@pytest.mark.parametrize("cells", [(85, 84.8, 84.5), (85, 70, 60), (20, 85, 120), (85, 85, 85)])
def test_food_may_truly_be_at_85(read, cells):
    assert read(table(*cells)).temperature_c("top").tolist() == list(cells)


def test_mostly_faults_or_text_is_refused(read):
    with pytest.raises(InputError, match=r"mostly faults or text \(first '-270' on line 3\)"):
        read(table(4, -270, "OPEN")).temperature_c("top")
    with pytest.raises(InputError, match="mostly text"):
        read(table(4, 5) + "no readings here\n" * 50)
