import pytest

from edge.delivery.home_assistant import announcements


@pytest.mark.parametrize(
    ("instrument", "temperatures"),
    [
        ("station", {"core", "reached"}),
        ("handheld", {"core"}),
        ("monitor", {"core"}),
        ("prober", set()),
    ],
)
def test_only_what_an_instrument_measures_is_announced(instrument, temperatures):
    names = {each.split("/")[3] for each in announcements("line-2", instrument)}
    entities = temperatures | {"verdict", "alert", "product", "fault"}
    assert names == {f"corecast_{entity}" for entity in entities}
