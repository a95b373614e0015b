import os
import shutil
from contextlib import closing

import pytest

from hardware.errors import SensorError
from hardware.sensors.ds18b20 import MAX_AGE_S, Ds18b20, decode_c
from hardware.simulated.clock import SimulatedClock
from tests.fakes.board import answer_of, plug_ds18b20, w1_slave
from tests.helpers.brokers import wait_until


@pytest.mark.parametrize(
    ("word", "true_c"), [(0x07D0, 125), (0x0191, 25.0625), (0, 0), (0xFF5E, -10.125), (0xFC90, -55)]
)
def test_the_datasheets_words(word, true_c):
    assert decode_c(w1_slave(word), None) == true_c


@pytest.mark.parametrize(
    ("text", "trouble"),
    [
        ("", "garbled"),
        (w1_slave(0x0191)[:20], "garbled"),
        (w1_slave(0x0191).replace("YES", "NO"), "garbled"),
        ("00 " * 9 + ": crc=00 YES\n" + "00 " * 9 + "t=0\n", "garbled"),
        ("50 05 4b 46 7f ff 0c 10 1c : crc=1c YES\n", "power"),
        (w1_slave(0x07FF), "power"),
        (w1_slave(-110 * 16), "power"),
    ],
)
def test_false_readings(text, trouble):
    with pytest.raises(SensorError, match=trouble):
        decode_c(text, 84.9)


def test_85_degrees_counts_only_when_it_follows_on():
    assert decode_c(w1_slave(0x0550), 84.9) == 85
    with pytest.raises(SensorError, match="power"):
        decode_c(w1_slave(0x0550), 4.0)


def test_a_spoilt_read_is_passed_over_but_unplugging_is_a_fault(tmp_path):
    clock, folder = SimulatedClock(), plug_ds18b20(tmp_path, "28-01", 4.0)
    plug_ds18b20(tmp_path, "28-02", 30.0)
    with closing(Ds18b20(folder, clock)) as sensor:
        shutil.rmtree(folder)
        assert sensor.read_c() == 4
        wait_until(lambda: clock.sleep(MAX_AGE_S) or "choose from 28-02" in str(answer_of(sensor)))
        plug_ds18b20(tmp_path, "28-01", 5.0)
        wait_until(lambda: answer_of(sensor) == 5)


def test_a_read_that_hangs_in_the_kernel_holds_nothing_up(tmp_path):
    clock, folder = SimulatedClock(), plug_ds18b20(tmp_path, "28-01", 4.0)
    with closing(Ds18b20(folder, clock)) as sensor:
        os.mkfifo(folder / "stuck")
        writer = os.open(folder / "stuck", os.O_RDWR)
        (folder / "stuck").replace(folder / "w1_slave")
        wait_until(lambda: clock.sleep(MAX_AGE_S) or "no reading for 5 s" in str(answer_of(sensor)))
        plug_ds18b20(tmp_path, "28-01", 5.0)
        os.close(writer)
        wait_until(lambda: answer_of(sensor) == 5)
