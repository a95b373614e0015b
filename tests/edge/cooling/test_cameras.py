"""From simulated physics, over the wire and through the real drivers, to a result."""

from contextlib import contextmanager
from types import SimpleNamespace

import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory

from edge.config import read_config, set_up
from edge.cooling.config import TEMPLATE, Rig
from edge.cooling.spot import INTERRUPTED, NOT_CLEAR
from edge.runner import Runner
from hardware.simulated.camera import Optics, SimulatedCamera
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.conveyor import Conveyor, Motion, TrueItem
from hardware.simulated.cooling import Product
from shared_models.errors import InputError
from tests.fakes.gy_mcu90640 import Board
from tests.fakes.mlx90614 import Mlx90614Chip
from tests.fakes.mlx90640 import Mlx90640Chip

SAUSAGE = Product("cylinder", 0.036, 0.38, 1070, 3350, 20, 10, emissivity=0.95)
MLX90640 = 'driver = "mlx90640"\nwarm_up = 0\n'
GY_MCU90640 = 'driver = "gy-mcu90640"\nport = "camera"\nwarm_up = 0\n'
SPOT = 'driver = "mlx90614"\n'
TRAY = ('"6mm/s"', '0\ntray_delay = "8s"')


@contextmanager
def station(folder, clock, part, camera, *changes):
    text = TEMPLATE.read_text("utf-8").partition("[camera]")[0] + "[camera]\n" + camera
    for old, new in changes:
        text = text.replace(old, new)
    (folder / "station.toml").write_text(text, "utf-8")
    config = read_config(folder / "station.toml")
    with set_up(config, clock) as setup:
        buses = SimpleNamespace(i2c=lambda _: part, serial=lambda *_: part)
        yield config, setup, Rig(setup, buses).open()


def belt_scene():
    items = [TrueItem(0.05, 5, 0.1, 0.036, 84), TrueItem(0.13, 8, 0.1, 0.036, 55)]
    clock = SimulatedClock()
    lens = SimulatedCamera(
        Conveyor(SAUSAGE, Motion(0.006), items), clock, Optics(0.0075, 0.06, fps=1000)
    )

    def scene(time_s):
        clock.sleep(time_s - clock.monotonic_s())
        return lens.read().pixels_c

    return scene


@pytest.mark.parametrize(("kind", "camera"), [(Mlx90640Chip, MLX90640), (Board, GY_MCU90640)])
def test_a_belt_is_judged_through_a_real_driver_onto_mqtt(tmp_path, mosquitto, kind, camera):
    results, clock = mosquitto.listen("corecast/v1/station-1/result"), SimulatedClock()
    part, broker = kind(clock, belt_scene()), ("mqtt://localhost", mosquitto.url)
    with station(tmp_path, clock, part, camera, broker) as parts:
        Runner(*parts, lambda _: None).run(lambda: False, 70)
    done, raw = results.next(), results.next()
    assert (done["verdict"], done["core_c"]) == ("pass", pytest.approx(84, abs=1.5))
    assert (raw["verdict"], raw["core_c"]) == ("fail", pytest.approx(55, abs=1.5))
    assert done["across_m"] == pytest.approx(0.05, abs=0.003)
    assert f'"{done["sensor"]}"' in camera


def run(instrument, clock, until_s):
    messages = []
    while clock.monotonic_s() < until_s:
        messages += instrument.step()
    return [message.fields for message in messages]


def test_a_pulled_cable_shows_in_the_status_until_it_is_back(tmp_path):
    clock = SimulatedClock()
    chip = Mlx90640Chip(clock, belt_scene())
    with station(tmp_path, clock, chip, MLX90640) as (_, _, instrument):
        chip.plugged = False
        run(instrument, clock, 3)
        assert "camera fault: no MLX90640 answers" in instrument.status()["health"]
        chip.plugged = True
        run(instrument, clock, 5)
        assert instrument.status()["health"] == "ok"


def spot_over(clock, *visits):
    """Each visit is an item's core, and when it is laid down and taken up."""

    def scene():
        now_s = clock.monotonic_s()
        for core_c, laid_s, taken_s in visits:
            if laid_s <= now_s < taken_s:
                item = TrueItem(0, laid_s - 8, 0.1, 0.036, core_c)
                (surface_c,) = conveyor.surfaces_c(item, now_s, [0.0])
                return (0.95 * (surface_c + 273.15) ** 4 + 0.05 * 293.15**4) ** 0.25 - 273.15
        return 20.0

    conveyor = Conveyor(SAUSAGE, Motion(0), [])
    return Mlx90614Chip(scene)


def test_a_spot_judges_each_item_once_and_ignores_what_passes_by(tmp_path):
    clock = SimulatedClock()
    chip = spot_over(clock, (84, 12, 150), (84, 160, 161), (55, 175, 215))
    with station(tmp_path, clock, chip, SPOT, TRAY) as (_, _, instrument):
        results = run(instrument, clock, 220)
    assert [each["verdict"] for each in results] == ["pass", "fail"]
    assert [each["core_c"] for each in results] == pytest.approx([84, 55], abs=0.5)


@pytest.mark.parametrize(
    ("visits", "unplugged_s", "reason"),
    [
        ([(84, 0, 99)], (0, 0), NOT_CLEAR),
        ([(84, 12, 13), (84, 16, 99)], (0, 0), NOT_CLEAR),
        ([(84, 15, 99)], (12, 18), NOT_CLEAR),
        ([(84, 12, 99)], (30, 36), INTERRUPTED),
    ],
)
def test_a_spot_passes_nothing_of_unknown_age(tmp_path, visits, unplugged_s, reason):
    clock = SimulatedClock()
    chip = spot_over(clock, *visits)
    with station(tmp_path, clock, chip, SPOT, TRAY) as (_, _, instrument):
        for until_s in unplugged_s:
            run(instrument, clock, until_s)
            chip.plugged = not chip.plugged
        (result,) = run(instrument, clock, 90)
    assert (result["verdict"], reason in result["reasons"]) == ("uncertain", True)


@pytest.mark.parametrize(
    ("camera", "changes", "words"),
    [
        (MLX90640, [("camera_emissivity = 1", "")], "camera_emissivity must be 1"),
        (MLX90640 + "rate = 5", [], "camera.rate: 5 Hz is not one of 4, 8, 16, 32"),
        (GY_MCU90640 + 'rate = "8Hz"', [], "camera: 115200 baud cannot carry"),
        (SPOT, [], "lie still"),
        (SPOT + '[core]\ndriver = "simulated"\ndelay = 8', [TRAY], "needs a camera"),
        (MLX90640 + '[encoder]\ndriver = "simulated"', [TRAY], "needs a moving belt"),
        (MLX90640 + '[encoder]\ndriver = "gpio"\npin = 5\npulse = "9mm"', [], "finer encoder"),
    ],
)
def test_a_configuration_that_cannot_work_is_refused(tmp_path, camera, changes, words):
    with (
        pytest.raises(InputError, match=words),
        station(tmp_path, SimulatedClock(), None, camera, *changes),
    ):
        pass


def test_a_configured_encoder_shows_a_stop_under_an_empty_picture(tmp_path, monkeypatch):
    monkeypatch.setattr(Device, "pin_factory", MockFactory())
    clock, encoder = SimulatedClock(), '[encoder]\ndriver = "gpio"\npin = 5\npulse = "1.5mm"'
    chip = Mlx90640Chip(clock, belt_scene())
    with station(tmp_path, clock, chip, MLX90640 + encoder) as (_, _, instrument):
        run(instrument, clock, 6)
        assert instrument.status()["health"] == "the belt has stopped"
        instrument.close()
