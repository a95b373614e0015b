import pytest

from tests.helpers.databases import database, postgresql, store
from tests.helpers.plants import Plant

__all__ = ["database", "postgresql", "store"]


@pytest.fixture
def plant_on(tmp_path, monkeypatch):
    """Make a plant on a broker, and point the commands at it."""
    plants = []
    monkeypatch.setattr("edge.delivery.worker._WRITE_PERIOD_S", 0.0)  # No card to spare here.

    def make(broker, broker_lines=None):
        plants.append(Plant(tmp_path, broker, broker_lines))
        monkeypatch.setenv("CORECAST_BROKER", str(broker))
        monkeypatch.setenv("CORECAST_KEYS", str(plants[-1].keys.folder))
        monkeypatch.setenv("CORECAST_DATABASE", str(plants[-1].database))
        return plants[-1]

    yield make
    for each in plants:
        each.stop()


@pytest.fixture
def idle_plant(mosquitto, plant_on):
    return plant_on(mosquitto.broker)


@pytest.fixture
def plant(idle_plant):
    idle_plant.start()
    return idle_plant
