import json

import numpy as np
import pytest

from edge.capture import FrameWriter
from edge.cli import main
from hardware.errors import SensorError
from hardware.interfaces import Frame
from hardware.simulated.clock import SimulatedClock
from tests.fakes.board import Board
from tests.fakes.converters import Max31856Chip
from tests.fakes.mlx90640 import Mlx90640Chip
from tests.helpers.wiring import write_wired

SAUSAGE = "--food sausage --shape cylinder"


@pytest.fixture
def board(monkeypatch):
    board = Board()
    board.clock = SimulatedClock()
    monkeypatch.setattr("edge.wiring.parts.LinuxBuses", lambda: board)
    monkeypatch.setattr("edge.commands.record.SystemClock", lambda: board.clock)
    return board


@pytest.fixture
def record(capsys, board):
    def run(config, out, *flags):
        status = main(["record", str(config), "--out", str(out), "--json", *flags])
        printed = capsys.readouterr()
        return printed.err if status == 2 else json.loads(printed.out)

    return run


def test_the_host_replays_a_stations_frames(tmp_path, record, corecast):
    out = tmp_path / "frames.npy"
    saved = record(write_wired(tmp_path, "station"), out, "--duration", "55s")
    assert np.load(out).shape == (saved["frames"], 24, 32)
    flags = (
        f"--fps {saved['fps']} --pixel 7.5mm --belt-speed 6mm/s --oven-distance 60mm {SAUSAGE} "
        "--size 36mm --ambient 20 --h 10 --emissivity 0.95 --oven 90 --initial 10 --json"
    )
    items = corecast("belt", out, *flags.split()).json()["items"]
    cores_c = [item["core_c"] for item in items if item["core_c"]]
    assert len(cores_c) >= 3
    assert all(55 < core_c < 87 for core_c in cores_c)  # The line makes 71 ± 13 °C.


def test_the_duration_counts_from_when_the_camera_is_warm(tmp_path, record, board):
    board.i2c_wire = Mlx90640Chip(board.clock, lambda time_s: [40.0] * 768)
    config = write_wired(tmp_path, "station", ("camera", 'driver = "mlx90640"\nwarm_up = 20'))
    saved = record(config, tmp_path / "plate.npy", "--duration", "3s")
    assert (saved["faults"], saved["fps"]) == ([], pytest.approx(4, rel=0.05))
    assert np.load(tmp_path / "plate.npy") == pytest.approx(40, abs=1)


def test_lost_frames_keep_their_places_and_the_file_is_always_whole(tmp_path, corecast):
    clock, out = SimulatedClock(), tmp_path / "plate.npy"
    noise = np.random.default_rng(1)
    numbers = iter(number for number in range(40) if number not in (3, 20, 21))

    class Camera:
        rows, columns = 24, 32

        def read(self):
            number = next(numbers, None)
            if number is None:
                raise SensorError("it is unplugged")
            return Frame(number / 4 + noise.uniform(0, 0.03), noise.normal(40, 0.1, 768).tolist())

    with out.open("wb") as file:
        writer = FrameWriter(file, Camera(), clock)
        for _ in range(38):
            writer.step()
        assert np.flatnonzero(np.isnan(np.load(out)[:, 0, 0])).tolist() == [3, 20, 21]
        summary = writer.finish()
    assert summary == {"frames": 40, "lost_frames": 3, "fps": pytest.approx(4, rel=0.005)}
    assert writer.faults == {"camera: it is unplugged": 1}
    flat = corecast("flat-field", out, "--out", tmp_path / "flat.json", "--json").json()
    assert flat["dead_pixels"] == []


def test_the_host_reads_a_monitors_log_with_a_gap(tmp_path, record, corecast):
    config, out = write_wired(tmp_path, "monitor"), tmp_path / "log.csv"
    with config.open("a") as file:
        file.write('unplugged_at = "100s"\nunplugged_for = "1min"\n')
    saved = record(config, out, "--duration", "10min", "--every", "30s")
    assert (saved["samples"], saved["faults"][0]) == (19, "top_c: open circuit (2 times)")
    flags = f"{SAUSAGE} --size 50mm --height 40mm --json".split()
    history = corecast("storage", out, *flags).json()["history"]
    assert history["core_c"][-1] == pytest.approx(3, abs=0.2)


def test_from_two_baths_to_a_true_reading_and_again(tmp_path, record, corecast, board):
    bath_c = [0.0]
    board.add_spi(Max31856Chip(board.clock, lambda: 0.8 + 0.98 * bath_c[0]))
    keys, fitted = 'driver = "max31856"', tmp_path / "top.json"
    for turn in (1, 2):
        config = write_wired(tmp_path, "monitor", ("sensors.top", keys))
        ice, hot = tmp_path / f"ice{turn}.csv", tmp_path / f"hot{turn}.csv"
        for bath_c[0], out in ((0.0, ice), (60.0, hot)):
            record(config, out, "--duration", "10s")
        flags = "--ice", ice, "--point", f"{hot}=140F", "--sensor", "top", "--out", fitted
        values = corecast("calibrate", "sensor", *flags, "--json").json()["values"]
        assert values == pytest.approx({"offset_k": -0.8 / 0.98, "gain": 1 / 0.98}, abs=0.004)
        keys = 'driver = "max31856"\ncalibration = "top.json"'
    assert np.genfromtxt(hot, delimiter=",", names=True)["top_c"] == pytest.approx(60, abs=0.01)


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("log.txt", "end it in .npy"),
        ("log.npy", "has no camera"),
        ("old.csv", "exists already"),
        ("nowhere/log.csv", "cannot write"),
        ("log.csv", "nothing could be read: top_c: the MAX31856 does not answer"),
    ],
)
def test_refusals_leave_no_file_and_spoil_none(tmp_path, record, board, name, complaint):
    board.add_spi(Max31856Chip(board.clock, lambda: 0.0)).level = 0
    config = write_wired(tmp_path, "monitor", ("sensors.top", 'driver = "max31856"'))
    (tmp_path / "old.csv").write_text("kept")
    assert complaint in record(config, tmp_path / name, "--duration", "2s")
    assert ((tmp_path / "old.csv").read_text(), list(tmp_path.glob("log.*"))) == ("kept", [])
