import math
import os
import sys
from contextlib import closing

import pytest

from hardware.cameras import v4l2
from hardware.cameras.lepton import COLUMNS, STREAM_ROWS, Lepton
from hardware.interfaces import SensorError
from hardware.simulated.clock import SimulatedClock
from tests.fakes.lepton import VideoDevice, picture_bytes

pytestmark = pytest.mark.skipif(sys.maxsize < 2**32, reason="the fake kernel is a 64-bit one")

COUNTS = [29_315 + index // 4 for index in range(19_200)]
SCENE_C = [20 + index // 4 / 100 for index in range(19_200)]


@pytest.fixture
def device(tmp_path, monkeypatch):
    device = VideoDevice(tmp_path / "video0", [picture_bytes(COUNTS)])
    device.clock = SimulatedClock()

    def ioctl(*arguments):
        device.clock.sleep(0.05)
        device.ioctl(*arguments)

    monkeypatch.setattr(v4l2, "ioctl", ioctl)
    return device


def lepton(path, clock):
    return closing(Lepton(v4l2.V4l2Video(str(path), COLUMNS, STREAM_ROWS), clock))


@pytest.fixture
def camera(device):
    with lepton(device.path, device.clock) as camera:
        yield camera


def is_right(frame):
    return all(abs(got - c) < 1e-6 for got, c in zip(frame.pixels_c, SCENE_C, strict=True))


def test_telemetry_is_not_taken_for_pixels_and_a_waiting_picture_keeps_its_time(device, camera):
    device.age_s = 20
    frame = camera.read()
    assert is_right(frame)
    assert device.clock.monotonic_s() - frame.time_s == pytest.approx(20, abs=2)


def test_counts_may_be_tenths_and_clipped_ones_are_blank(device, camera):
    device.pictures = [picture_bytes([0, 0xFFFF, *[3531] * 19_198], {209: 0})]
    assert camera.read().pixels_c[:3] == pytest.approx([math.nan, math.nan, 79.95], nan_ok=True)


def test_the_cameras_own_emissivity_is_undone(device, camera):
    device.pictures = [picture_bytes([40_000] * 19_200, {99: 4096, 100: 30_000})]
    assert camera.read().pixels_c[0] + 273.15 == pytest.approx(100 * ((256 + 81) / 2) ** 0.25)


def test_pictures_from_behind_the_shutter_and_repeats_are_skipped(device, camera):
    stale = [30_000] * 19_200
    closed = [picture_bytes(stale, {3: 0x20, 20: count}) for count in range(1, 9)]
    device.pictures = [picture_bytes(stale)] * 3 + closed + [picture_bytes(COUNTS, {20: 9})]
    camera.read()
    assert is_right(camera.read())
    with pytest.raises(SensorError, match="frozen"):
        camera.read()


@pytest.mark.parametrize(
    ("picture", "words"),
    [
        (picture_bytes(COUNTS, {3: 0x1030}), "no temperatures"),
        (picture_bytes(COUNTS, {208: 0}), "no temperatures"),
        (picture_bytes([8000] * 19_200), "no temperatures"),
        (bytes(39_040), "no temperatures"),
        (b"\xff" * 39_040, "no temperatures"),
        (picture_bytes(COUNTS)[:20_000], "damaged"),
        (picture_bytes(COUNTS, {3: 0x20}), "stays closed"),
        (picture_bytes(COUNTS, {3: 0x00}), "not used its shutter"),
        (picture_bytes(COUNTS, {2: 10}), "not used its shutter"),
        (picture_bytes(COUNTS, {3: 0x8030}), "locked"),
        (picture_bytes(COUNTS, {4: 0x10}), "overheating"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named_in_time_and_it_recovers(device, camera, picture, words):
    device.pictures = [picture]
    with pytest.raises(SensorError, match=words):
        camera.read()
    assert device.clock.monotonic_s() < 1.5
    device.pictures = [picture_bytes(COUNTS, {30: 0xFFFF, 31: 0xFFFF})]  # The uptime has wrapped.
    assert is_right(camera.read())


@pytest.mark.parametrize(
    ("name", "fault", "words"),
    [("rows", 120, "no Y16 pictures of 160x122"), ("flags", 64, "damaged")],
)
def test_what_the_kernel_says_against_a_picture_counts(device, camera, name, fault, words):
    setattr(device, name, fault)
    with pytest.raises(SensorError, match=words):
        camera.read()


def test_it_survives_being_unplugged_and_leaks_no_file(device, camera):
    held = len(os.listdir("/proc/self/fd"))
    for count in range(3):
        device.pictures = [picture_bytes(COUNTS, {20: count})]
        assert is_right(camera.read())
        device.path.unlink()
        with pytest.raises(SensorError, match="is not there"):
            camera.read()
        device.plug_in()
    assert len(os.listdir("/proc/self/fd")) <= held


def test_a_silent_camera_does_not_hang(camera, monkeypatch):
    monkeypatch.setattr(v4l2.select, "select", lambda _r, _w, _x, patience_s: ([], [], []))
    with pytest.raises(SensorError, match="no pictures"):
        camera.read()


def test_a_file_that_is_no_camera_is_named(tmp_path):
    (tmp_path / "notes").touch()
    with (
        lepton(tmp_path / "notes", SimulatedClock()) as camera,
        pytest.raises(SensorError, match="notes does not work as a camera"),
    ):
        camera.read()
