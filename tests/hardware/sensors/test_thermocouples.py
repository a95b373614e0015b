import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardware.errors import SensorError
from hardware.sensors import max31855, max31856, type_k
from hardware.simulated.clock import SimulatedClock
from tests.fakes.board import SpiWire, answer_of
from tests.fakes.converters import TYPE_K, Max31855Chip, Max31856Chip

NIST = (*TYPE_K, (-200, -5.891), (-100, -3.554), (500, 20.644), (1000, 41.276), (1371, 54.852))
CHIPS = {
    "max31855": (Max31855Chip, max31855.Max31855),
    "max31856": (Max31856Chip, max31856.Max31856),
}


class Bench:
    def __init__(self, name, true_c=-20.0, cold_c=25.0, level=None):
        chip, driver = CHIPS[name]
        self.clock, self.true_c = SimulatedClock(), true_c
        self.chip = chip(self.clock, lambda: self.true_c, cold_c)
        self.wire = SpiWire(self.chip)
        self.wire.level = level
        self.driver = driver(self.wire, self.clock)

    def read(self, after_s=1.0):
        self.clock.sleep(after_s)
        return answer_of(self.driver)


@pytest.mark.parametrize(("junction_c", "table_mv"), NIST)
def test_type_k_matches_the_nist_table(junction_c, table_mv):
    assert type_k.emf_mv(junction_c) == pytest.approx(table_mv, abs=0.0005)
    assert type_k.temperature_c(table_mv) == pytest.approx(junction_c, abs=0.04)


@given(st.floats(-200, 1372))
def test_type_k_inverts(junction_c):
    assert type_k.temperature_c(type_k.emf_mv(junction_c)) == pytest.approx(junction_c, abs=1e-4)


@pytest.mark.parametrize("name", CHIPS)
@pytest.mark.parametrize("cold_c", [-20.0, 25.0])
@pytest.mark.parametrize("true_c", [-40.0, -20.0, -0.25, 0.0, 71.0, 250.0])
def test_the_first_read_is_true_on_both_sides_of_zero(name, true_c, cold_c):
    """Uncorrected, the MAX31855 is 3.8 K high at -40 °C and 3.3 K low at 250 °C."""
    step_k = 0.2 if name == "max31855" else 1 / 128
    assert Bench(name, true_c, cold_c).read(after_s=0) == pytest.approx(true_c, abs=step_k)


def test_max31855_datasheet_words():
    # With both junctions alike there is no voltage to correct.
    assert max31855.decode_c(0x0193 << 2, 0x649 << 4) == pytest.approx(100.75, abs=0.01)
    assert max31855.decode_c(0x3FB0 << 2, 0xEC0 << 4) == pytest.approx(-20, abs=0.001)
    with pytest.raises(SensorError, match="beyond type K"):
        max31855.decode_c(0x3C18 << 2, 0x190 << 4)  # -250 on the straight line is -10.4 mV.
    with pytest.raises(SensorError, match="for itself"):
        max31855.decode_c(0x0193 << 2, 0x800 << 4)


@pytest.mark.parametrize("name", CHIPS)
@pytest.mark.parametrize("level", [0x00, 0xFF, OSError(5, "Input/output error")])
@pytest.mark.parametrize("from_the_start", [False, True])
def test_a_dead_or_stuck_bus_is_a_fault_until_it_is_mended(name, level, from_the_start):
    bench = Bench(name, level=level if from_the_start else None)
    bench.wire.level = level
    assert all("answer" in text or "bus failed" in text for text in (bench.read(), bench.read()))
    bench.wire.level = None
    bench.read()
    assert bench.read() == pytest.approx(-20, abs=0.2)


@pytest.mark.parametrize(
    ("name", "faults", "trouble"),
    [
        ("max31855", 1, "open"),
        ("max31855", 2, "shorted to ground"),
        ("max31855", 4, "shorted to the supply"),
        ("max31856", 0x02, "touches a voltage"),
        ("max31856", 0x40, "beyond this type's range"),
        ("max31856", 0x80, "too hot or too cold"),
    ],
)
def test_the_chips_own_faults(name, faults, trouble):
    bench = Bench(name)
    bench.chip.faults = faults
    assert trouble in bench.read()
    bench.chip.faults = 0
    assert bench.read() == pytest.approx(-20, abs=0.2)


def test_max31855_still_converts_when_read_faster_than_it_can():
    bench = Bench("max31855")
    bench.read()
    bench.true_c = 50.0
    assert [bench.read(0.05) for _ in range(4)][-1] == pytest.approx(50, abs=0.2)


def test_max31856_after_a_power_dip_never_gives_its_empty_registers():
    bench = Bench("max31856")
    bench.chip.reset()
    assert all("restarted" in bench.read(0.1) for _ in range(3))
    assert bench.read() == -20
    bench.chip.is_open = True  # The chip looks for this only if told to.
    assert "open" in bench.read()


def test_max31856_changes_its_filter_only_while_idle():
    bench = Bench("max31856")
    assert bench.chip.registers[:2] == b"\x91\x03"
    assert max31856.Max31856(bench.wire, bench.clock, "t", 60).read_c() == -20
    assert bench.chip.registers[:2] == b"\x90\x07"


@given(st.binary(min_size=16, max_size=16))
def test_noise_on_the_wire_raises_nothing_but_a_fault(noise):
    halves = int.from_bytes(noise[:2]), int.from_bytes(noise[2:4]) & 0xFFF0
    for decode in (lambda: max31855.decode_c(*halves), lambda: max31856.decode_c(noise)):
        try:
            assert math.isfinite(decode())
        except SensorError:
            continue


ON_A_BOARD = """
import json
from hardware.sensors.ads1115 import Ads1115
from hardware.sensors.corrected import CorrectedThermometer
from hardware.errors import SensorError
from hardware.sensors.max31855 import Max31855
from hardware.sensors.max31856 import Max31856
from shared_models.correction import Correction
from tests.fakes.converters import Ads1115Chip, Max31855Chip, Max31856Chip

class Clock:
    now_s = 0.0
    def monotonic_s(self):
        return self.now_s
    def sleep(self, duration_s):
        self.now_s += max(duration_s, 0.0)

class Wire:
    def __init__(self, chip):
        self.chip = chip
    def write_readinto(self, sent, received):
        received[:] = self.chip.exchange(sent) if self.chip else bytes(len(sent))
    def readfrom_mem(self, address, register, count):
        return self.chip.read(register)
    def writeto_mem(self, address, register, data):
        self.chip.write(register, data)

clock = Clock()
precise = Max31856(Wire(Max31856Chip(clock, lambda: -18.5)), clock)
text = '{"format":1,"method":"sensor","revision":1,"values":{"offset_k":0.5,"gain":1.02}}'
answers = [
    Max31855(Wire(Max31855Chip(clock, lambda: -20.0)), clock).read_c(),
    precise.read_c(),
    CorrectedThermometer(precise, Correction.parse(text)).read_c(),
    Ads1115(Wire(Ads1115Chip(clock, {0: lambda: -0.15})), clock).read_v(),
]
for driver in (Max31855, Max31856):
    try:
        driver(Wire(None), clock).read_c()
    except SensorError as error:
        answers.append(str(error))
print(json.dumps(answers))
"""


def test_the_drivers_run_on_micropython(micropython):
    coarse_c, *exact, dead_55, dead_56 = json.loads(micropython(ON_A_BOARD))
    assert coarse_c == pytest.approx(-20, abs=0.2)
    assert exact == pytest.approx([-18.5, -18.37, -0.15])
    assert all("does not answer" in text for text in (dead_55, dead_56))
