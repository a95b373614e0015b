import pytest

from hardware.cameras.mlx90614 import Mlx90614
from hardware.interfaces import SensorError
from hardware.simulated.clock import SimulatedClock
from tests.fakes.mlx90614 import Mlx90614Chip, packet


def test_the_datasheets_packet_is_read_four_times_a_second():
    chip = Mlx90614Chip(None)
    chip.answer = bytes.fromhex("D2 3A 30")
    spot = Mlx90614(chip, 0x5A, SimulatedClock())
    assert [spot.read() for _ in range(2)] == [(at, [pytest.approx(28.01)]) for at in (0, 0.25)]


@pytest.mark.parametrize(
    ("name", "fault", "words"),
    [
        ("plugged", False, "no MLX90614 answers at 0x5a"),
        ("answer", b"\xff\xff\xff", "damaged"),
        ("answer", b"\x00\x00\x00", "damaged"),
        ("answer", bytes.fromhex("D2 3B 30"), "damaged"),
        ("answer", packet(0x07, 0xBAD2), "no reading"),
        ("answer", packet(0x07, 0), "no reading"),
        ("emissivity", 0xF332, "emissivity of 0.950"),
    ],
)
def test_a_fault_is_never_a_temperature_and_it_recovers(name, fault, words):
    chip = Mlx90614Chip(lambda: 80.01)
    spot, healthy = Mlx90614(chip, 0x5A, SimulatedClock()), getattr(chip, name)
    setattr(chip, name, fault)
    with pytest.raises(SensorError, match=words):
        spot.read()
    setattr(chip, name, healthy)
    assert spot.read().pixels_c == [pytest.approx(80.01)]
