import pytest

PIE = '[foods.pie]\nconductivity = 0.4\ndensity = 950\nspecific_heat = "3.1kJ/kgK"\n'


@pytest.fixture(autouse=True)
def usual_file(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    (tmp_path / "corecast").mkdir()
    return tmp_path / "corecast" / "foods.toml"


def test_lists_foods_and_limits(corecast):
    document = corecast("foods", "--json").json()
    assert {"beef", "chorizo", "sausage"} < {food["name"] for food in document["foods"]}
    assert "poultry" in {limit["name"] for limit in document["limits"]}
    assert any("not roasts" in limit["covers"] for limit in document["limits"])
    assert "at least 70.0 °C for 120 s" in corecast("foods").out


def test_frozen_list_leaves_out_foods_known_only_unfrozen(corecast):
    listing = corecast("foods", "--temperature", "0F").out
    assert "beef" in listing
    assert "chorizo" not in listing
    assert "only above" in corecast("foods", "chorizo", "--temperature", "0F").refusal()


def test_own_foods_are_found_in_the_usual_place(corecast, usual_file):
    usual_file.write_text(PIE, encoding="utf-16")
    (pie,) = corecast("foods", "pie", "--json").json()["foods"]
    assert (pie["specific_heat_j_per_kg_k"], pie["own"]) == (3100, True)


def test_the_flag_replaces_the_usual_file(corecast, usual_file, tmp_path):
    usual_file.write_text("broken")
    (tmp_path / "mine.toml").write_text(PIE)
    assert "pie (yours)" in corecast("foods", "--foods", tmp_path / "mine.toml").out


def test_refusals_name_the_file(corecast, usual_file):
    assert "cannot read" in corecast("foods", "--foods", usual_file).refusal()
    usual_file.write_text(PIE.replace("foods.", "food."))
    assert f"{usual_file}: unknown key 'food'" in corecast("foods").refusal()
