import json
import os
import time

import pytest

from edge.cli import main
from hardware.simulated.clock import SimulatedClock
from shared_models.instruments import METHODS
from tests.fakes.board import Board
from tests.fakes.converters import Ads1115Chip, Max31855Chip
from tests.fakes.mlx90640 import Mlx90640Chip
from tests.helpers.brokers import Mosquitto
from tests.helpers.wiring import mock_pins, write_wired

TOP = "sensors.top", 'driver = "max31855"'
GATE = "[gate]", 'driver = "gpio"\npin = 5'


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    server = Mosquitto(tmp_path_factory.mktemp("broker"))
    server.start()
    yield server
    server.stop()


@pytest.fixture
def board(monkeypatch):
    board = Board()
    board.clock = SimulatedClock()
    monkeypatch.setattr("edge.wiring.parts.LinuxBuses", lambda: board)
    monkeypatch.setattr("edge.commands.selftest.SystemClock", lambda: board.clock)
    with mock_pins() as board.pins:
        yield board


@pytest.fixture
def selftest(capfd, broker, board):
    """What failed, and what was said of everything."""

    def run(config, *flags, url=broker.url):
        status = main(["selftest", str(config), "--broker", url, "--json", "--check", *flags])
        report = json.loads(capfd.readouterr().out)
        failed = [check["name"] for check in report["checks"] if check["verdict"] != "pass"]
        assert (status, report["verdict"]) == ((1, "fail") if failed else (0, "pass"))
        return failed, {check["name"]: check["detail"] for check in report["checks"]}

    return run


@pytest.mark.parametrize("instrument", METHODS)
def test_each_template_passes_and_says_that_it_is_simulated(tmp_path, selftest, instrument):
    failed, said = selftest(write_wired(tmp_path, instrument))
    assert (failed, list(said)[-4:]) == ([], ["instrument", "clock", "disk", "broker"])
    assert set(list(said.values())[:-4]) == {"simulated: no real part was checked"}


def test_it_names_the_faulty_sensor_and_goes_on(tmp_path, selftest, board):
    board.add_spi(Max31855Chip(board.clock, lambda: 25.0))
    board.add_spi(Max31855Chip(board.clock, lambda: 25.0)).level = 0
    bottom = "sensors.bottom", 'driver = "max31855"\nchip_select = 1'
    failed, said = selftest(write_wired(tmp_path, "monitor", TOP, bottom))
    assert (failed, said["sensors.top"]) == (["sensors.bottom"], "max31855: 25.00 °C")
    assert "check its power, data and chip select wires" in said["sensors.bottom"]


def test_a_loose_terminal_and_a_clipped_signal(tmp_path, selftest, board):
    readings_c = iter([-15.0, -5.0] * 9)
    board.add_spi(Max31855Chip(board.clock, lambda: next(readings_c)))
    board.i2c_wire.chips[0x48] = Ads1115Chip(board.clock, {0: lambda: 1.0})
    tables = ("signal", 'driver = "ads1115"'), ("block", 'driver = "max31855"')
    failed, said = selftest(write_wired(tmp_path, "handheld", *tables))
    assert failed == ["signal", "block"]
    assert "clipped at 256 mV" in said["signal"]
    assert "tighten its terminals" in said["block"]


@pytest.mark.parametrize(("warm_up_s", "words"), [(240, "is warming up"), (0, "32 x 24 pixels")])
def test_a_camera_cold_or_warm_and_a_belt_that_stands(tmp_path, selftest, board, warm_up_s, words):
    board.i2c_wire = Mlx90640Chip(board.clock, lambda time_s: [20.0] * 768)
    camera = "camera", f'driver = "mlx90640"\nwarm_up = {warm_up_s}'
    config = write_wired(tmp_path, "station", camera)
    with config.open("a") as file:
        file.write('[encoder]\ndriver = "gpio"\npin = 6\npulse = "2mm"\n')
    failed, said = selftest(config)
    assert (failed, words in said["camera"]) == (["encoder"], True)


def test_a_gate_moves_only_when_asked(tmp_path, selftest, board, broker, capfd):
    config, pin = write_wired(tmp_path, "station", GATE), board.pins.pin(5)
    assert selftest(config)[0] == []
    assert not any(change.state for change in pin.states)
    assert selftest(config, "--switch", "gate[1]")[0] == []
    assert [change.state for change in pin.states] == [False, True, False]
    assert main(["selftest", str(config), "--broker", broker.url, "--switch", "camera"]) == 2
    assert "choose from gate[1], gate[2], gate[3]" in capfd.readouterr().err


def test_gates_that_cannot_work_are_found(tmp_path, selftest):
    config = write_wired(tmp_path, "station")
    config.write_bytes(config.read_bytes().replace(b'"450mm"', b'"200mm"'))
    failed, said = selftest(config)
    assert (failed, "before its verdict" in said["instrument"]) == (["instrument"], True)


def test_a_clock_that_went_back_and_a_full_disk(tmp_path, selftest, monkeypatch):
    config = write_wired(tmp_path, "monitor")
    selftest(config)
    os.utime(tmp_path / "monitor-1.state" / "lock", (0, time.time() + 3600))
    monkeypatch.setattr("shutil.disk_usage", lambda path: type("Usage", (), {"free": 9_000_000}))
    failed, said = selftest(config)
    assert failed == ["clock", "disk"]
    assert "before this device's last record" in said["clock"]
    assert "only 9 MB" in said["disk"]


def test_a_broker_that_is_away_or_refuses(tmp_path, selftest, idle_mosquitto):
    config = write_wired(tmp_path, "monitor")
    failed, said = selftest(config, url=idle_mosquitto.url)
    assert (failed, "that the broker is running" in said["broker"]) == (["broker"], True)
    idle_mosquitto.start("allow_anonymous false")
    assert "check the user and password" in selftest(config, url=idle_mosquitto.url)[1]["broker"]


@pytest.mark.parametrize(("user", "warned"), [("monitor-1", False), ("line-2", True)])
def test_a_user_that_the_access_list_would_ignore(tmp_path, selftest, mosquitto, user, warned):
    url = mosquitto.url.replace("//", f"//{user}@")
    failed, said = selftest(write_wired(tmp_path, "monitor"), url=url)
    assert (failed, "drops the rest in silence" in said["broker"]) == ([], warned)


@pytest.mark.parametrize(
    ("draws", "flags", "verdict", "words"),
    [
        (lambda on: on, (), [], "drawing nothing"),
        (lambda on: on, ("--switch", "heater"), [], "drew 0.0400 W"),
        (lambda on: False, ("--switch", "heater"), ["heater"], "draws nothing when on"),
        (lambda on: True, (), ["heater"], "draws 0.040 W while off"),
    ],
)
def test_a_heater_that_works_is_broken_or_is_stuck(
    tmp_path, selftest, board, draws, flags, verdict, words
):
    pin = board.pins.pin(18)
    volts = {0: lambda: 2.0 * draws(pin.state), 3: lambda: 0.2 * draws(pin.state)}
    board.i2c_wire.chips[0x48] = Ads1115Chip(board.clock, volts)
    heater = "heater", 'driver = "gpio"\npin = 18\nshunt = 10'
    board.add_spi(Max31855Chip(board.clock, lambda: 20.0))
    thermometer = "thermometer", TOP[1]
    failed, said = selftest(write_wired(tmp_path, "prober", heater, thermometer), *flags)
    assert (failed, words in said["heater"]) == (verdict, True)
    assert [change.state for change in pin.states] == ([False, True, False] if flags else [False])
