import math
from contextlib import suppress

import pytest

from hardware.cameras.mlx90640 import Mlx90640
from hardware.interfaces import SensorError
from hardware.simulated.clock import SimulatedClock
from tests.fakes.mlx90640 import ADDRESS, Mlx90640Chip

HALF_A_COUNT_K = 0.04
SCENE_C = [10 + 2.5 * (index % 32) + index // 32 for index in range(768)]


def rig(scene=lambda _: SCENE_C, rate_hz=8, warm_up_s=0, **chip):
    chip = Mlx90640Chip(SimulatedClock(), scene, **chip)
    return chip, Mlx90640(chip, ADDRESS, chip.clock, rate_hz, warm_up_s)


def is_right(frame):
    return frame.pixels_c == pytest.approx(SCENE_C, abs=HALF_A_COUNT_K)


def blanks(frame):
    return {index for index, value_c in enumerate(frame.pixels_c) if math.isnan(value_c)}


@pytest.mark.parametrize(("rate_hz", "control"), [(4, 0x1981), (8, 0x1A01), (16, 0x1A81)])
def test_it_gives_an_upright_black_body_picture_for_each_subpage(rate_hz, control):
    chip, camera = rig(rate_hz=rate_hz)
    frames = [camera.read() for _ in range(9)]
    assert all(map(is_right, frames))
    assert frames[-1].time_s - frames[0].time_s == pytest.approx(8 / rate_hz, abs=0.02)
    assert chip.control == control


def test_a_moving_edge_is_not_chequered():
    def edge(time_s):  # Between subpages it moves by 3 K.
        return [20 + 3 * (index % 32) + 24 * time_s for index in range(768)]

    _, camera = rig(edge)
    for _ in range(4):
        frame = camera.read()
        assert frame.pixels_c == pytest.approx(edge(frame.time_s), abs=0.3)


@pytest.mark.parametrize("pause_s", [0.15, 0.3, 0.4, 30])
def test_a_slow_reader_never_joins_stale_or_like_subpages(pause_s):
    chip, camera = rig(lambda time_s: [value_c + time_s for value_c in SCENE_C])
    for _ in range(4):
        chip.clock.sleep(pause_s)
        frame = camera.read()
        assert frame.pixels_c == pytest.approx(chip.scene(frame.time_s), abs=0.15)
        assert chip.clock.monotonic_s() - frame.time_s < 0.6


def test_bad_and_stray_pixels_are_blank_however_often_it_reconnects():
    chip, camera = rig()
    chip.eeprom[64 + 40], chip.eeprom[64 + 41] = 0, chip.eeprom[64 + 41] | 1
    chip.overrides[100] = -32768
    for _ in range(6):
        chip.plugged = True
        assert blanks(camera.read()) == {55, 54, 123}
        chip.plugged = False
        with pytest.raises(SensorError, match="no MLX90640 answers at 0x33"):
            camera.read()


def test_two_cameras_keep_their_own_calibrations():
    (chip, first), (_, second) = rig(), rig(alpha=45_000)
    chip.eeprom[64] = 0
    assert blanks(first.read()) == {31}
    assert is_right(second.read())
    assert first.read().pixels_c[32:] == pytest.approx(SCENE_C[32:], abs=HALF_A_COUNT_K)


@pytest.mark.parametrize(
    ("name", "fault", "words"),
    [
        ("plugged", False, "no MLX90640 answers"),
        ("line", 0x00, "no pictures|is no MLX90640"),
        ("line", 0xFF, "restarted|is no MLX90640"),
        ("measuring", False, "no pictures"),
        ("bus_hz", 100_000, "too slow"),
        ("overrides", {778: 0}, "no sense"),
        ("overrides", {800: 100}, "own temperature"),
        ("overrides", dict.fromkeys(range(100), -32768), "no sense"),
        ("overrides", {i: 900 + i for i in range(768) if (i // 32 + i) % 2}, "chequerboard"),
    ],
)
def test_a_fault_is_named_in_time_and_it_recovers(name, fault, words):
    chip, camera = rig()
    camera.read()
    healthy = getattr(chip, name)
    setattr(chip, name, fault)
    with suppress(SensorError):  # One subpage from before may be left.
        camera.read()
    for _ in range(2):
        start_s = chip.clock.monotonic_s()
        with pytest.raises(SensorError, match=words):
            camera.read()
        assert chip.clock.monotonic_s() - start_s < 2
    setattr(chip, name, healthy)
    chip.clock.sleep(1)
    assert is_right(camera.read())


@pytest.mark.parametrize("words", [{52: 0}, {33: 0}, dict.fromkeys(range(64, 69), 0)])
def test_a_spoiled_calibration_is_refused(words):
    chip, camera = rig()
    chip.eeprom = [words.get(index, word) for index, word in enumerate(chip.eeprom)]
    with pytest.raises(SensorError, match="calibration"):
        camera.read()


def test_a_calibration_that_reads_differently_twice_is_refused():
    chip, camera = rig()
    read = chip.readfrom_mem

    def noisy(*place, **size):
        chip.eeprom[33] += 1
        return read(*place, **size)

    chip.readfrom_mem = noisy
    with pytest.raises(SensorError, match="damaged"):
        camera.read()


def test_it_warms_up_after_each_power_cut_but_not_after_a_restart_of_the_program():
    chip, camera = rig(warm_up_s=240)
    for _ in range(2):
        for wait_s in (239, 1):
            with pytest.raises(SensorError, match="warming up"):
                camera.read()
            chip.clock.sleep(wait_s)
        assert is_right(camera.read())
        camera = Mlx90640(chip, ADDRESS, chip.clock, 8, 240)
        assert is_right(camera.read())
        chip.power_on()
        with pytest.raises(SensorError, match="restarted"):
            camera.read()


@pytest.mark.parametrize("word", [768, 776, 778, 800, 808, 810, 831])
def test_subpages_that_the_chip_marks_invalid_are_discarded(word):
    chip, camera = rig()
    camera.read()
    before, chip.overrides[word] = chip.ram[word], 0x7FFF
    with pytest.raises(SensorError, match="marks its readings as invalid"):
        camera.read()
    chip.overrides[word] = before
    assert is_right(camera.read())


def test_a_single_invalid_pixel_is_blank():
    chip, camera = rig()
    chip.overrides[100] = 0x7FFF
    assert blanks(camera.read()) == {123}


def test_a_subpage_with_an_invalid_row_is_not_used():
    chip, camera = rig()
    chip.overrides[64] = 0x7FFF
    with pytest.raises(SensorError, match="marks its readings as invalid"):
        camera.read()
