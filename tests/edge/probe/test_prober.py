import signal
import subprocess
import sys
import threading
from contextlib import closing

import pytest

from edge.config import read_config, set_up
from edge.probe.config import KIND, TEMPLATE
from edge.probe.guard import GuardedHeater
from edge.probe.prober import Prober
from edge.probe.run import Limits
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.probe import ProbeBench
from shared_models.errors import InputError
from shared_models.messages import ALERT, RECORDING, RESULT, encode
from shared_models.probe import read_probe

PROBE = {"kind": "sphere", "radius": "1.5mm", "power": "40mW", "heating": "30s"}
LIMITS = Limits(30.0, 0.01, 300.0, 50.0, 15.0)


class Laboratory:
    def __init__(self, sample=None, limits=LIMITS, pause_s=None, **bench):
        self.clock = clock = SimulatedClock()
        self.bench = ProbeBench({"samples": [{"food": "sausage"} | (sample or {})]} | bench, clock)
        probe = read_probe(PROBE)
        self.prober = Prober(self.bench, self.bench, limits, pause_s, probe, clock, "sim")

    def until_heating(self):
        self.prober.measure()
        while not self.bench.is_on:
            assert not self.prober.step()

    def next_message(self):
        for _ in range(5000):
            if messages := self.prober.step():
                return messages[0]
        pytest.fail("nothing was reported")

    def result(self):
        self.prober.measure()
        return self.next_message().fields


def assert_given_up(laboratory, fields, words):
    assert not laboratory.bench.is_on
    assert (fields["verdict"], fields["conductivity_w_per_m_k"]) == ("uncertain", None)
    assert words in fields["reasons"][0]


def test_it_waits_for_a_steady_sample_and_uses_the_measured_power():
    laboratory = Laboratory(power="44mW")
    fields = laboratory.result()
    on_s = laboratory.bench.heated[0][0]
    assert on_s > 60
    assert laboratory.clock.monotonic_s() - on_s == pytest.approx(30, abs=0.25)
    assert not laboratory.bench.is_on
    assert fields["verdict"] == "pass"
    assert fields["power_w"] == pytest.approx(0.044, rel=0.001)
    assert fields["conductivity_w_per_m_k"] == pytest.approx(0.38, rel=0.015)  # The sausage's.
    assert fields["water_low"] < fields["water"] < fields["water_high"]
    assert b'"water"' in encode(fields)


def test_a_stall_is_no_steady_baseline():
    laboratory = Laboratory()
    laboratory.prober.measure()
    for _ in range(300):
        laboratory.prober.step()
    laboratory.clock.sleep(100)
    laboratory.next_message()
    assert laboratory.bench.heated[0][0] > 160 + LIMITS.baseline_s - 1


def test_a_frozen_thermometer_is_no_steady_baseline():
    laboratory = Laboratory()
    read_c, first_c = laboratory.bench.read_c, laboratory.bench.read_c()
    laboratory.bench.read_c = lambda: read_c() if laboratory.bench.is_on else first_c
    fields = laboratory.result()
    assert (fields["verdict"], "froze" in fields["reasons"][0]) == ("uncertain", True)


@pytest.mark.parametrize("step_k", [0.001, 1 / 128, 0.02])
def test_a_quiet_logger_that_repeats_itself_is_not_frozen(step_k):
    laboratory = Laboratory(noise=0)
    read_c = laboratory.bench.read_c
    laboratory.bench.read_c = lambda: round(read_c() / step_k) * step_k
    assert laboratory.result()["verdict"] == "pass"


@pytest.mark.parametrize(
    ("setup", "words"),
    [
        ({"sample": {"fault": "out-of-food"}}, "temperature limit"),
        ({"limits": LIMITS._replace(hottest_c=22.0)}, "temperature limit"),
        ({"temperature": 60}, "already above"),
        ({"sample": {"fault": "broken-sensor"}}, "sensor fault"),
        ({"sample": {"fault": "broken-heater"}}, "draws 0 W"),
        ({"power": "80mW"}, "not 0.04 W"),
        ({"limits": LIMITS._replace(patience_s=35.0)}, "still moves"),
    ],
)
def test_a_fault_leaves_the_heater_off_and_gives_no_figure(setup, words):
    laboratory = Laboratory(**setup)
    assert_given_up(laboratory, laboratory.result(), words)


@pytest.mark.parametrize(("reading", "words"), [(20.0, "not follow"), (float("nan"), "not a num")])
def test_a_blind_thermometer_stops_the_heating(reading, words):
    laboratory = Laboratory()
    laboratory.until_heating()
    laboratory.bench.read_c = lambda: reading
    assert_given_up(laboratory, laboratory.next_message().fields, words)


@pytest.mark.parametrize("error", [RuntimeError, KeyboardInterrupt])
def test_an_exception_switches_the_heater_off(error):
    def fail():
        raise error

    laboratory = Laboratory()
    laboratory.until_heating()
    laboratory.bench.read_w = fail
    with pytest.raises(error):
        laboratory.prober.step()
    assert not laboratory.bench.is_on


def test_stopping_reports_the_unfinished_measurement():
    laboratory = Laboratory()
    laboratory.until_heating()
    with pytest.raises(InputError, match="under way"):
        laboratory.prober.measure()
    with pytest.raises(InputError, match="under way"):
        laboratory.prober.record(1, None)
    assert_given_up(laboratory, laboratory.prober.finish()[0].fields, "was stopped")


def test_the_time_limit_needs_no_one_to_sample():
    bench, off = Laboratory().bench, threading.Event()
    heater = GuardedHeater(bench)
    bench.set = lambda on: None if on else off.set()
    heater.switch_on(0.01)
    assert off.wait(10)
    assert heater.cut_off


@pytest.mark.parametrize("thermometer_works", [True, False])
def test_a_heater_that_stays_on_raises_an_alert(thermometer_works):
    laboratory = Laboratory()
    if not thermometer_works:
        laboratory.bench.read_c = lambda: float("nan")
    laboratory.bench.read_w = lambda: 0.04
    assert laboratory.next_message().what == ALERT
    with pytest.raises(InputError, match="does not switch off"):
        laboratory.prober.measure()


def test_recordings_are_records_that_the_host_reads(corecast, tmp_path):
    laboratory = Laboratory()
    laboratory.prober.record(2, 45.0)
    first, second = laboratory.next_message(), laboratory.next_message()
    assert (first.what, second.what) == (RECORDING, RECORDING)
    (tmp_path / "r.csv").write_text(second.fields["csv"])
    flags = "--kind", "sphere", "--radius", "1.5mm", "--power", second.fields["power_w"]
    found = corecast("probe", tmp_path / "r.csv", *flags, "--json").json()
    assert found["conductivity_w_per_m_k"] == pytest.approx(0.38, rel=0.015)
    assert laboratory.result()["verdict"] == "pass"


@pytest.mark.parametrize("fault", ["none", "out-of-food"])
def test_a_recording_follows_the_automatic_run_under_way(fault):
    samples = [{"food": "cod", "fault": fault}, {"food": "sausage"}]
    laboratory = Laboratory(pause_s=5.0, samples=samples)
    laboratory.prober.step()
    assert laboratory.prober.busy()
    laboratory.prober.record(1, 12.0)
    assert laboratory.next_message().what == RESULT
    laboratory.prober.step()
    with pytest.raises(InputError, match="under way"):
        laboratory.prober.record(1, None)
    made = laboratory.next_message()
    assert made.what == RECORDING
    assert float(made.fields["csv"].split()[-1].split(",")[0]) == pytest.approx(12, abs=0.25)
    assert laboratory.next_message().what == RESULT


def test_a_recording_that_is_given_up_tells_the_host_why():
    laboratory = Laboratory({"fault": "out-of-food"})
    laboratory.prober.record(2, None)
    result, told = (message for _ in range(2000) for message in laboratory.prober.step())
    assert_given_up(laboratory, result.fields, "temperature limit")
    assert told.fields["alert"] == "recording_failed"
    assert "temperature limit" in told.fields["text"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('heating = "40s"', "", "products.sample.heating"),
        ('hottest = "50C"', "hottest = 500", "measurement.hottest"),
        ('{ food = "cod" }', '"cod"', "simulation.samples"),
    ],
)
def test_a_bad_configuration_is_refused(tmp_path, old, new, words):
    (tmp_path / "p.toml").write_text(TEMPLATE.read_text().replace(old, new))
    with (
        pytest.raises(InputError, match=words),
        set_up(read_config(tmp_path / "p.toml"), SimulatedClock()) as setup,
        closing(KIND.rig(setup).open()),
    ):
        pass


# The real `corecast-edge run`, with a bench that tells of its switch, and a fast clock until then.
_DEVICE = """
import os, signal, sys, time
from edge.cli import main
from edge.commands import run
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.probe import ProbeBench

class Clock(SimulatedClock):
    def sleep(self, duration_s):
        time.sleep(0.2 * bool(switched))
        super().sleep(duration_s)

def tell(bench, on, switch=ProbeBench.set):
    if on != bench.is_on:
        switched.append(os.write(2, b"on\\n" if on else b"off\\n"))
    switch(bench, on)

for number in (signal.SIGHUP, signal.SIGTSTP):  # Ignored ones are inherited, as under nohup.
    signal.signal(number, signal.SIG_DFL)
switched, run.SystemClock, ProbeBench.set = [], Clock, tell
sys.exit(main(sys.argv[1:]))
"""


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGTSTP"])
def test_a_signal_switches_the_heater_off(tmp_path, mosquitto, name):
    (tmp_path / "p.toml").write_text(TEMPLATE.read_text())
    words = ["run", tmp_path / "p.toml", "--broker", str(mosquitto.broker)]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", _DEVICE, *words], **pipes) as device:
        try:
            assert device.stderr.readline() == "on\n"
            device.send_signal(getattr(signal, name))
            assert (device.communicate(timeout=30)[1], device.returncode) == ("off\n", 0)
        finally:
            device.kill()
