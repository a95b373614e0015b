"""A device that is updated finds its configuration, key, sets, lot and outbox as it left them."""

import json
import shutil
from contextlib import closing, contextmanager

import pytest

from edge.config import read_config, set_up
from edge.delivery.inbox import Inbox
from edge.delivery.outbox import Outbox
from edge.instruments import kind_of
from edge.storage.config import read_plans
from edge.storage.lots import Calendar, Lots
from hardware.simulated.clock import SimulatedClock
from host.fleet.keys import Keys
from shared_models.instruments import METHODS
from shared_models.messages import RESULT, topic
from shared_models.trust import Identity
from tests.helpers.picos import Pico

REVISIONS = {
    "station": {"sausage": 0, "chorizo": 3},  # A food, with a calibration within it.
    "handheld": {"beef-block": 1, "cod-block": 2},  # The second is a rollback.
    "monitor": {"sausage": 1},
    "prober": {"sample": 0, "point": 1},
}
# Sent, and confirmed.
MARKS = {"station": (14, 7), "handheld": (7, 6), "monitor": (9, 8), "prober": (5, 2)}


@contextmanager
def device(v1, instrument):
    config = read_config(v1 / f"{instrument}.toml")
    with set_up(config, SimulatedClock()) as setup:
        yield config, setup


@pytest.mark.parametrize("instrument", METHODS)
def test_configuration_key_sets_and_labels(v1, instrument):
    with device(v1, instrument) as (config, setup), closing(kind_of(instrument).rig(setup).open()):
        products = setup.products
        assert (products.revisions, products.alerts) == (REVISIONS[instrument], [])
        assert (products.job.lot, products.job.operator) == ("Lé-7", "AB")
        key = bytes.fromhex((v1 / f"{instrument}-1.key").read_text())
        assert config.key == Keys(v1).require(config.device) == key
        inbox = Inbox(Identity(config.device, instrument, key), products, setup.state)
        assert inbox.serial == json.loads((config.state / "command.json").read_text())["serial"]


@pytest.mark.parametrize("instrument", METHODS)
def test_an_outbox(v1, instrument):
    (file,) = (v1 / f"{instrument}-1.state" / "outbox").iterdir()
    lines = [line.split(b" ", 3)[1:] for line in file.read_bytes().splitlines()]
    with device(v1, instrument) as (_, setup):
        outbox = Outbox(setup.state, 1_000_000)
        assert (outbox.sent, outbox.confirmed) == MARKS[instrument]
        assert (outbox.files.stream, outbox.files.last) == (file.name[:16], len(lines))
        held = list(iter(outbox.files.read(1).__next__, None))
    assert held == [(int(number), what.decode(), payload) for number, what, payload in lines]


def test_a_monitor_goes_on_with_its_lot(v1):
    saved = json.loads((v1 / "monitor-1.state" / "watch.json").read_text())
    at_once = Calendar(lambda: saved["date_s"], lambda: saved["since_boot_s"])
    with device(v1, "monitor") as (_, setup):
        lots = Lots(setup, read_plans(setup.settings), at_once, trust_clock=False)
        assert lots.sample({"top": 20.9, "bottom": 21.5}) == []
    told = lots.watch.as_dict()
    assert (told["watched_s"], told["verdict"]) == (3 * 3600, "pass")
    assert lots.watch.reading.core_c == pytest.approx(20.27, abs=0.3)
    assert told["log_growth"] == pytest.approx(0.36, abs=0.01)


def test_a_pico_sends_its_outbox_and_goes_on_with_its_lot(v1, mosquitto):
    files = sorted((v1 / "pico" / "state" / "outbox").iterdir())
    written = [json.loads(file.read_bytes().partition(b"\n")[2]) for file in files]
    results = mosquitto.listen(topic("monitor-1", RESULT))
    pico = Pico(v1 / "pico" / "monitor.toml", mosquitto.broker)
    shutil.copytree(v1 / "pico" / "state", pico.flash / "state")
    pico.feel(22.0)
    pico.start(speed=30)
    try:
        assert [results.next() for _ in written] == written
        fresh = results.next()
    finally:
        pico.cut_power()
    assert (fresh["stream"], fresh["sequence"] > len(written)) == (written[0]["stream"], True)
    assert fresh["watched_s"] >= written[-2]["watched_s"] > 0
