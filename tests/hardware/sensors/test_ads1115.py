import random

import pytest

from hardware.errors import SensorError
from hardware.sensors.ads1115 import Ads1115
from hardware.simulated.clock import SimulatedClock
from hardware.wire import is_clipped
from tests.fakes.board import I2cWire
from tests.fakes.converters import Ads1115Chip


def bench(volts=lambda: -0.15, bits=16, **options):
    clock = SimulatedClock()
    chip = Ads1115Chip(clock, {0: volts, 3: lambda: 0.1}, bits)
    wire = I2cWire({0x48: chip})
    return Ads1115(wire, clock, **options), chip, wire


@pytest.mark.parametrize(("rate_hz", "config"), [(128, 0x8B83), (8, 0x8B03)])
def test_the_datasheets_words(rate_hz, config):
    adc, chip, _ = bench(rate_hz=rate_hz)
    assert adc.read_v() == pytest.approx(-0.15)
    assert (chip.written, chip.read(0)) == ([config], b"\xb5\x00")


def test_two_inputs_of_one_chip_never_get_each_others_value():
    first, chip, wire = bench()
    second = Ads1115(wire, chip.clock, pins="a2-a3", full_scale_v=0.512)
    assert [adc.read_v() for adc in (first, second) * 2] == pytest.approx([-0.15, 0.1] * 2)


@pytest.mark.parametrize("true_v", [-0.3, 0.3])
def test_clipping_shows_and_a_wider_range_cures_it(true_v):
    assert is_clipped(bench(lambda: true_v)[0].read_v(), 0.256)
    assert bench(lambda: true_v, full_scale_v=0.512)[0].read_v() == pytest.approx(true_v)


@pytest.mark.parametrize("level", [0x00, 0xFF])
def test_a_dead_or_stuck_bus_is_a_fault_until_it_is_mended(level):
    adc, _, wire = bench()
    wire.level = level
    with pytest.raises(SensorError, match="does not keep its settings"):
        adc.read_v()
    wire.level = None
    assert adc.read_v() == pytest.approx(-0.15)


def test_unplugged_and_back():
    adc, chip, wire = bench()
    wire.chips.clear()
    with pytest.raises(SensorError, match="0x48 does not answer"):
        adc.read_v()
    chip.reset()
    wire.chips[0x48] = chip
    assert adc.read_v() == pytest.approx(-0.15)


def test_a_conversion_that_never_ends_is_given_up():
    adc, chip, _ = bench()
    chip.slowness = 1e9
    with pytest.raises(SensorError, match="does not finish"):
        adc.read_v()
    assert chip.clock.monotonic_s() < 0.02


def test_a_power_dip_in_mid_conversion_is_not_zero_volts():
    adc, chip, _ = bench()
    chip.clock.sleep = lambda duration_s: chip.reset()
    with pytest.raises(SensorError, match="does not keep its settings"):
        adc.read_v()


def test_a_chip_left_converting_continuously_is_taken_over():
    adc, chip, _ = bench()
    chip.config = 0x0483
    assert adc.read_v() == pytest.approx(-0.15)


def test_a_12_bit_impostor_is_found_out_but_a_steady_voltage_is_not():
    noise = random.Random(1)
    impostor = bench(lambda: noise.gauss(0, 1e-3), bits=12)[0]
    with pytest.raises(SensorError, match="ADS1015"):
        [impostor.read_v() for _ in range(30)]
    steady = bench(lambda: 0.0)[0]
    assert {steady.read_v() for _ in range(100)} == {0.0}
