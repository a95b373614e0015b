"""`corecast probe --save-food`, and the food's way to the other commands and to a device."""

import json

import pytest

from edge.config import read_config, set_up
from edge.instruments import kind_of
from hardware.simulated.clock import SimulatedClock
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.trust import Identity
from tests.helpers.brokers import wait_until
from tests.helpers.plants import DEVICE
from tests.helpers.simple_probes import record, response, write_record

SPHERE = ("--kind", "sphere", "--radius", "1.5mm", "--power", "40mW")
USES_IT = {
    "station": lambda job: conductivity(job) == 0.48,
    "handheld": lambda job: job.model.food.name == "pate",
    "monitor": lambda job: job.model.food == "pate",
}


def conductivity(job):
    return round(job.model.line.properties.conductivity_w_per_m_k, 2)


@pytest.fixture
def save(corecast, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))

    def run(name, *more, **flaws):
        path = write_record(tmp_path / "r.csv", record(response("sphere", **flaws), 30))
        return corecast("probe", path, *SPHERE, "--save-food", name, "--json", *more)

    return run


def test_a_saved_food_is_known_fresh_and_frozen(corecast, save):
    save("Fish cake", "--density", 1040).json()
    (food,) = corecast("foods", "fish-cake", "--json").json()["foods"]
    assert food["conductivity_w_per_m_k"] == pytest.approx(0.48, rel=0.005)
    assert food["diffusivity_m2_per_s"] == pytest.approx(1.3e-7, rel=0.02)
    assert food["density_kg_per_m3"] == 1040
    (frozen,) = corecast("foods", "fish-cake", "--temperature", -18, "--json").json()["foods"]
    assert 1 < frozen["conductivity_w_per_m_k"] < 2


def test_saving_loses_nothing(save, tmp_path):
    path, mine = tmp_path / "mine.toml", "# My notes\n[foods.broth]\nwater = 1\n"
    path.write_text(mine)
    assert "already has broth" in save("broth", "--foods", path).refusal()
    assert "not letters" in save("../up", "--foods", path).refusal()
    assert "levels off early" in save("thin", "--foods", path, reach_m=2e-3).refusal()
    assert path.read_text() == mine
    save("jamón", "--foods", path).json()
    assert path.read_text().startswith(mine + '\n[foods."jamón"]')


def test_a_pushed_food_and_a_calibration_keep_each_other(corecast, plant, save):
    def on(revision):
        wait_until(lambda: plant.tally.job.revision == revision)
        stored = json.loads((plant.folder / f"{DEVICE}.state/set-sausage.json").read_text())
        return stored["set"]["values"]["name"], plant.tally.h

    food_file = save("fish-cake").json()["set_file"]
    assert "accepted revision 1" in corecast("push", food_file, "--device", DEVICE).out
    assert on(1) == ("fish-cake", 10)
    assert conductivity(plant.tally.job) == 0.48
    assert "another food" in corecast("push", plant.write_set(12), "--device", DEVICE).refusal()
    cake = plant.tally.job.model.line.listed
    for_cake = plant.write_set(
        12,
        listed_conductivity_w_per_m_k=cake.conductivity_w_per_m_k,
        listed_heat_capacity_j_per_m3_k=cake.density_kg_per_m3 * cake.specific_heat_j_per_kg_k,
    )
    corecast("push", for_cake, "--device", DEVICE)
    assert on(2) == ("fish-cake", 12)
    pate = ("push", save("pate", k=0.4).json()["set_file"], "--device", DEVICE)
    assert "another food" in corecast(*pate).refusal()
    corecast(*pate, "--sure")
    assert on(3) == ("pate", 12)
    corecast("rollback", "--device", DEVICE)
    assert on(4) == ("fish-cake", 12)
    plant.go_offline()
    plant.start()
    assert on(4) == ("fish-cake", 12)


def test_a_food_waits_for_a_device_that_is_away(corecast, plant, save):
    plant.go_offline()
    corecast("push", save("pate").json()["set_file"], "--device", DEVICE, "--product", "sausage")
    plant.start()
    wait_until(lambda: conductivity(plant.tally.job) == 0.48)


@pytest.mark.parametrize("instrument", USES_IT)
def test_each_instrument_takes_the_food(save, tmp_path, instrument):
    with open(save("pate").json()["set_file"]) as file:
        food = CoefficientSet.parse(file.read())
    (tmp_path / "device.toml").write_text(kind_of(instrument).template.read_text())
    with set_up(read_config(tmp_path / "device.toml"), SimulatedClock()) as setup:
        setup.products.install(setup.products.job.product, food, "request")
        assert USES_IT[instrument](setup.products.job)


def test_a_prober_refuses_a_food(save):
    with open(save("pate").json()["set_file"]) as file:
        food = CoefficientSet.parse(file.read())
    identity = Identity("lab", "prober", bytes(32))
    with pytest.raises(InputError, match="a prober measures those"):
        identity.accept_set(identity.sign_set("a", food, 1, 9), "probe", {"a": 0}, None)


def test_a_sample_below_freezing_is_not_saved_however_it_conducts(corecast, save, tmp_path):
    times_s, rise_k = record(response("sphere"), 30)
    rows = "".join(map("{:.5f},{:.4f},-18\n".format, times_s, rise_k))
    (tmp_path / "cold.csv").write_text("time_s,rise_k,baseline_c\n" + rows)
    told = corecast("probe", tmp_path / "cold.csv", *SPHERE, "--save-food", "ice")
    assert "at -18.0 °C the sample may be frozen" in told.refusal()
