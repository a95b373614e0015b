"""Sets that are not for their product, and commands that someone else has overtaken."""

import json
from datetime import UTC, datetime
from pathlib import Path

import pytest

from edge.config import read_config, set_up
from edge.instruments import kind_of
from hardware.simulated.clock import SimulatedClock
from host.fleet.connection import connect
from host.records.store import Store
from shared_models.coefficients import CoefficientSet
from shared_models.cooling.taught_settings import read_taught_product
from shared_models.errors import InputError
from shared_models.messages import STATUS, encode, topic
from tests.helpers.brokers import wait_until
from tests.helpers.payloads import arrive
from tests.helpers.plants import DEVICE

FORMATS = Path(__file__).parents[2] / "formats"


@pytest.fixture
def fleet(corecast):
    return lambda *words: corecast(*words, "--device", DEVICE)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"shape": "sphere"}, "a sphere, not a cylinder"),
        ({"size_m": 0.022}, "items of 22.0 mm, not 37.0 mm"),
        ({"ambient_c": 4.0}, "air at 4 °C, not 18 °C"),
        ({"oven_c": 180.0}, "an oven at 180 °C, not 95 °C"),
        ({"listed_conductivity_w_per_m_k": 0.5}, "another food"),
        ({"warmest_core_c": 45.0}, "cores up to 45 °C, not 71 °C"),
    ],
)
def test_the_host_warns_and_the_device_refuses(idle_plant, fleet, changes, words):
    plant = idle_plant
    plant.config.write_text(plant.config.read_text().replace("h = 10", "h = 10\noven = 95"))
    plant.start()
    other = plant.write_set(12, **{"oven_c": 95.0} | changes)
    assert words in fleet("push", other, "--product", "burger").refusal()
    assert not plant.device().sets
    refused = fleet("push", other, "--sure")
    assert (refused.status, words in refused.out, plant.tally.h) == (1, True, 10)


def test_a_monitor_refuses_the_set_of_another_shape(tmp_path):
    mapped = CoefficientSet.parse((FORMATS / "v1/sets/storage.json").read_text())
    slab = {"shape": "slab", "height_m": None, "paper": None}
    (tmp_path / "device.toml").write_text(kind_of("monitor").template.read_text())
    with set_up(read_config(tmp_path / "device.toml"), SimulatedClock()) as setup:
        products = setup.products
        with pytest.raises(InputError, match=r"does not suit .* made for a .*slab"):
            products.install("sausage", CoefficientSet("storage", 1, mapped.values | slab), "a")
        assert products.job.revision == 0


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"food": "Chicken breast", "limit": "poultry"}, ""),
        ({"food": "cod", "limit": 63}, "chicken-breast, not cod"),
        ({"limit": "uk-cooking"}, "not a hold of 120 s"),
    ],
)
def test_a_taught_set_knows_its_food_and_its_longest_hold(table, words):
    taught = CoefficientSet.parse((FORMATS / "taught-v1/patty.json").read_text())
    taught.fit["food"] = "chicken-breast"
    unsuited = read_taught_product(table, {}, taught, "").unsuited
    assert [words in each for each in unsuited] == [True] * bool(words)


def test_a_device_that_lost_power_is_taken_as_it_was_last_heard(idle_plant, fleet):
    plant = idle_plant
    line = f'[products.sausage]\ncalibration = "{plant.write_set(17).name}"'
    plant.config.write_text(plant.config.read_text().replace("[products.sausage]", line))
    plant.start()
    heard = dict(plant.device().status)
    plant.go_offline()
    will = dict.fromkeys(heard) | {"device": DEVICE, "instrument": "station", "state": "offline"}
    will["format"] = heard["format"]
    with Store(plant.database) as store, connect(plant.broker) as connection:
        for status in (heard, will, will):
            arrive(store, [status], STATUS, datetime.now(UTC))
        connection.publish(topic(DEVICE, STATUS), encode(will), retain=True)
    assert json.loads(heard["configured"])["sausage"]["calibration"]["revision"] == 1
    assert "a slab, not" in fleet("push", plant.write_set(12, shape="slab")).refusal()
    assert "will get revision 2 for sausage" in fleet("push", plant.write_set(12)).out


def test_a_rollback_goes_to_the_revision_that_it_names_or_nowhere(plant, fleet):
    for h in (11, 12, 13):
        fleet("push", plant.write_set(h))
    assert "the values of revision 2" in fleet("rollback", "--to", 2).out
    assert "is revision 1, not 2" in fleet("rollback", "--to", 2).refusal()
    wait_until(lambda: plant.tally.h == 12)


@pytest.mark.parametrize("waiting", ["push", "rollback"])
def test_a_set_that_waits_is_cancelled_alone(plant, fleet, waiting):
    for h in (11, 12):
        fleet("push", plant.write_set(h))
    assert "no set waits" in fleet("rollback", "--cancel").refusal()
    plant.go_offline()
    fleet(waiting, *[plant.write_set(13)] * (waiting == "push"))
    assert "revision 2) in place of revision 3" in fleet("rollback", "--cancel").out
    assert "no set waits" in fleet("rollback", "--cancel").refusal()
    plant.start()
    wait_until(lambda: plant.device().revisions["sausage"] == 4)
    assert plant.tally.h == 12
    assert "the values of revision 1" in fleet("rollback").out
