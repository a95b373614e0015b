import shutil

import pytest

from host.fleet.keys import Keys
from tests.helpers.picos import EXAMPLES, Pico


@pytest.fixture
def pico(tmp_path, idle_mosquitto, monkeypatch, request):
    """Build an example, enrolled, and point the commands at it."""
    keys, built = Keys(tmp_path / "keys"), []
    monkeypatch.setenv("CORECAST_BROKER", idle_mosquitto.url)
    monkeypatch.setenv("CORECAST_KEYS", str(keys.folder))
    monkeypatch.setenv("CORECAST_DATABASE", str(tmp_path / "records.sqlite"))

    def make(instrument, broker=idle_mosquitto.broker, edit=str):
        shutil.copy(keys.enroll(f"{instrument}-1"), tmp_path)
        config = tmp_path / f"{instrument}.toml"
        config.write_text(edit((EXAMPLES / config.name).read_text()))
        built.append(Pico(config, broker))
        return built[-1]

    yield make
    for each in built:
        each.cut_power()
        request.node.add_report_section("teardown", "console", each.console()[-3000:])
