"""On real pseudo-terminals. The clock is simulated, so a reading ages only when told to."""

import time
from contextlib import closing

import pytest

from hardware.errors import OutOfRangeError, SensorError
from hardware.sensors.line_logger import LineLogger, LoggedThermometer, LoggedVoltage
from hardware.serial_port import SerialPort
from hardware.simulated.clock import SimulatedClock
from tests.fakes.board import Cable, answer_of
from tests.helpers.brokers import wait_until


class Bench:
    """Its thermometer is the first of two columns."""

    def __init__(self, folder):
        self.cable, self.clock = Cable(folder / "ttyUSB0"), SimulatedClock()
        self.logger = LineLogger(SerialPort(str(self.cable.path), 9600), self.clock, 2, "it")
        self.thermometer = LoggedThermometer(self.logger, 1, "c", 5.0)

    def answer(self):
        return answer_of(self.thermometer)

    def expect(self, wanted):
        """Wait for this answer. No other temperature may come first."""

        def has_come():
            answer = self.answer()
            assert answer == wanted or isinstance(answer, str)
            return answer == wanted or str(wanted) in str(answer)

        wait_until(has_come)
        self.clock.sleep(6)

    def close(self):
        self.logger.close()
        self.cable.unplug()


@pytest.fixture
def bench(tmp_path):
    with closing(Bench(tmp_path)) as opened:
        yield opened


def test_the_ways_in_which_loggers_print(bench):
    bench.cable.send(b"\n")
    for line in (
        b"-18.5,4\r\n",
        b" -18.5   4\n",
        b"-18,5;4,0;\r",
        b"-18,5\t4\n",
        b"top:-18.5, bottom = 4\n",
        b"-1.85e1,12:30:01\n",
    ):
        bench.cable.send(line)
        bench.expect(-18.5)


def test_a_line_that_is_all_over_range_says_so(bench):
    bench.cable.send(b"\ntop:>70,HI\n")
    bench.logger.wait(5)
    assert "top:>70" in bench.answer()
    with pytest.raises(OutOfRangeError) as raised:
        bench.logger.read(2, 5)
    assert raised.value.reading_c == float("inf")


def test_units(bench):
    bench.cable.send(b"\n165.2,-12.5\n")
    bench.logger.wait(5)
    assert LoggedThermometer(bench.logger, 1, "f", 5).read_c() == pytest.approx(74)
    assert LoggedVoltage(bench.logger, 2, "mv", 5, 0.2).read_v() == pytest.approx(-0.0125)


def test_the_line_that_was_joined_halfway_is_dropped(bench):
    bench.cable.send(b"8.5,4\n")  # The end of -18.5,4.
    time.sleep(0.1)
    assert "no reading" in bench.answer()
    bench.cable.send(b"-1")
    time.sleep(0.1)
    bench.cable.send(b"8.5,4\n")
    bench.expect(-18.5)


def test_a_restart_in_mid_line_does_not_join_two_numbers(bench):
    bench.cable.send(b"\n7")
    wait_until(lambda: bench.logger._silences > 10)
    bench.cable.send(b"4.5,4\n")
    time.sleep(0.1)
    assert "no reading" in bench.answer()
    bench.cable.send(b"4.5,4\n")
    bench.expect(4.5)


@pytest.mark.parametrize(
    ("garbage", "trouble"),
    [
        (b"2\xf81.5,4\n", "check baud"),
        (b"21.5\n", "not 2 number"),
        (b"21,5,4,0\n", "not 2 number"),
        (b"top,bottom\n", "not 2 number"),
        (b"\0" * 2000, "no line ends"),
        (b"nan,4\n", "'nan' in column 1"),
        (b"\t4\n", "'' in column 1"),
        (b"-127.00,4\n", "-127 in column 1"),
    ],
)
def test_garbage_is_a_fault_until_a_good_line_comes(bench, garbage, trouble):
    bench.cable.send(b"\n" + garbage)
    bench.expect(trouble)
    bench.cable.send(b"\n3.5,4\n")
    bench.expect(3.5)


def test_a_logger_that_falls_silent_does_not_freeze_the_reading(bench):
    bench.cable.send(b"\n3.5,4\n")
    bench.expect(3.5)
    assert "no reading for 5 s" in bench.answer()


def test_unplugged_in_mid_line_and_back(bench):
    bench.cable.send(b"\n3.5,4\n7")
    bench.expect(3.5)
    bench.cable.unplug()
    bench.expect("is not there; plug it in")
    bench.cable.plug()
    wait_until(lambda: bench.cable.send(b"4.5,4\n") or not isinstance(bench.answer(), str))
    assert bench.answer() == 4.5


def test_a_port_that_is_missing_at_the_start_is_not_waited_for(tmp_path):
    port = SerialPort(str(tmp_path / "tty"), 9600)
    with closing(LineLogger(port, SimulatedClock(), 1, "it")) as logger:
        logger.wait(1e6)
        thermometer = LoggedThermometer(logger, 1, "c", 5.0)
        wait_until(lambda: "is not there" in answer_of(thermometer))
        with Cable(tmp_path / "tty").printing(b"3.5\n"):
            wait_until(lambda: answer_of(thermometer) == 3.5)


def test_a_port_in_use_or_that_is_no_port(bench, tmp_path):
    (tmp_path / "file").touch()
    for path in (bench.cable.path, tmp_path / "file", tmp_path):
        with pytest.raises(SensorError, match="does not work as a serial port"):
            SerialPort(str(path), 9600).read()
