"""From a configuration, through the real drivers and byte-level chips, to the broker."""

import ctypes
import re
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest

from edge.instruments import kind_of
from edge.runner import Runner
from edge.wiring import drivers
from edge.wiring.parts import Parts
from hardware.buses import LinuxBuses
from hardware.errors import SensorError
from hardware.simulated.clock import SimulatedClock
from shared_models.errors import InputError
from tests.fakes.board import Board, Cable, plug_ds18b20
from tests.fakes.converters import Ads1115Chip, Max31855Chip, Max31856Chip
from tests.fakes.mlx90640 import Mlx90640Chip
from tests.helpers.wiring import mock_pins, wired

SENSOR_SET = '{"format":1,"method":"sensor","revision":1,"values":{"offset_k":-0.5,"gain":1.02}}'


@pytest.fixture
def header():
    with mock_pins() as factory:
        yield factory


def run(config, setup, instrument, duration_s):
    Runner(config, setup, instrument, lambda line: None).run(lambda: False, duration_s)


def test_the_handheld_tells_a_frozen_pack_from_a_soft_one(tmp_path, mosquitto):
    results = mosquitto.listen("corecast/v1/+/result")
    tables = {"signal": 'driver = "ads1115"', "block": 'driver = "max31856"'}
    with wired(tmp_path, "handheld", mosquitto.broker, *tables.items()) as (config, setup):
        board = Board()
        rig = kind_of("handheld").rig(setup, board)
        store = rig.simulation
        board.add_spi(Max31856Chip(setup.clock, store.read_c))
        board.i2c_wire.chips[0x48] = Ads1115Chip(setup.clock, {0: store.read_v})
        run(config, setup, rig.open([store]), 200)
    frozen, soft = results.next(), results.next()
    assert (frozen["sensor"], frozen["verdict"], soft["verdict"]) == ("ads1115", "pass", "fail")
    assert frozen["reference_c"] == pytest.approx(store.read_c(), abs=0.3)
    assert abs(frozen["core_c"] - store.pressed[0][1].slab.core_c) < frozen["core_u95_k"]


def test_the_monitor_reports_a_dead_bus_and_recovers(tmp_path, mosquitto):
    results, statuses = (mosquitto.listen(f"corecast/v1/+/{what}") for what in ("result", "status"))
    tables = {
        "sensors.top": 'driver = "max31856"',
        "sensors.bottom": 'driver = "max31855"\nchip_select = 1',
    }
    with wired(tmp_path, "monitor", mosquitto.broker, *tables.items()) as (config, setup):
        board, clock = Board(), setup.clock
        rig = kind_of("monitor").rig(setup, board)
        chiller = rig.simulation
        board.add_spi(Max31856Chip(clock, chiller.thermometer("top").read_c))
        wire = board.add_spi(Max31855Chip(clock, chiller.thermometer("bottom").read_c))
        heard = []

        def fail_for_a_minute():
            wire.level = 0x00 if 600 < clock.monotonic_s() < 660 else None
            if clock.monotonic_s() > 300 and not heard:
                heard.append(statuses.next(state="online"))
            return False

        Runner(config, setup, rig.open(), lambda line: None).run(fail_for_a_minute, 5400)
    assert "bottom sensor fault: the MAX31855 does not answer" in _troubles(statuses)
    readings = [results.next()]
    while readings[-1]["uptime_s"] < 5390:
        readings.append(results.next())
    assert all(each["bottom_c"] is None or each["bottom_c"] > 2 for each in readings)
    last = readings[-1]
    assert last["sensor"] == "max31855+max31856"
    assert abs(last["core_c"] - chiller.food().core_c) < last["core_u95_k"] < 3


def test_the_prober_measures_cod_with_the_power_that_it_drew(tmp_path, mosquitto, header):
    results = mosquitto.listen("corecast/v1/+/result")
    heater = "heater", 'driver = "gpio"\npin = 18\nshunt = 10'
    thermometer = "thermometer", 'driver = "max31856"'
    with wired(tmp_path, "prober", mosquitto.broker, heater, thermometer) as (config, setup):
        board, pin = Board(), header.pin(18)
        rig = kind_of("prober").rig(setup, board)
        bench = rig.simulation
        pin._set_state = bench.set
        volts = {0: lambda: 2.0 * bench.is_on, 3: lambda: bench.read_w() / 2.0 * 10}
        board.i2c_wire.chips[0x48] = Ads1115Chip(setup.clock, volts)
        board.add_spi(Max31856Chip(setup.clock, bench.read_c))
        run(config, setup, rig.open(), 180)
    result, true = results.next(), bench.heated[0][1].body.conductivity_w_per_m_k
    assert (result["sensor"], bench.is_on) == ("max31856", False)
    assert result["power_w"] == pytest.approx(0.041, rel=0.002)
    assert result["conductivity_w_per_m_k"] == pytest.approx(true, rel=0.03)


def _troubles(statuses):
    healths = [statuses.next()["health"]]
    while healths[-1] != "stopped":
        healths.append(statuses.next()["health"])
    assert healths[-2] == "ok"
    return " ".join(healths)


def test_the_stations_gates_follow_their_pins_and_end_off(tmp_path, header):
    camera = "camera", 'driver = "mlx90640"\nwarm_up = 0'
    core = "core", 'driver = "max31855"'
    gates = [("[gate]", f'driver = "gpio"\npin = {pin}\nactive_low = true') for pin in (5, 6, 13)]
    with wired(tmp_path, "station", None, camera, core, *gates) as (_, setup):
        board = Board()
        board.i2c_wire = Mlx90640Chip(setup.clock, lambda time_s: [20.0] * 768)
        board.add_spi(Max31855Chip(setup.clock, lambda: 70.0))
        with closing(kind_of("station").rig(setup, board).open()) as station:
            pins = [header.pin(number) for number in (5, 6, 13)]
            assert [pin.state for pin in pins] == [True] * 3
            station.record(1, 30)  # Nothing is judged during a probed run, so all is rejected.
            station.step()
            assert [pin.state for pin in pins] == [False] * 3
        assert [pin.state for pin in pins] == [True] * 3


@pytest.mark.parametrize(
    ("instrument", "table", "left"),
    [
        ("station", ("camera", 'driver = "mlx90640"'), "core, gate[1], gate[2], gate[3]"),
        ("handheld", ("signal", 'driver = "ads1115"'), "block"),
        ("monitor", ("sensors.top", 'driver = "max31856"'), "sensors.bottom"),
        ("prober", ("heater", 'driver = "gpio"\npin = 18\nshunt = 10'), "thermometer"),
    ],
)
def test_no_instrument_mixes_real_readings_with_invented_ones(tmp_path, instrument, table, left):
    complaint = re.escape(f"still simulated: {left};")
    with (
        wired(tmp_path, instrument, None, table) as (_, setup),
        pytest.raises(InputError, match=complaint),
    ):
        kind_of(instrument).rig(setup, Board()).open()


def add(parts, role, label="top", **table):
    return parts.add(role, label, table, simulated=pytest.fail)


def test_a_calibration_corrects_the_reading(tmp_path):
    (tmp_path / "top.json").write_text(SENSOR_SET)
    plug_ds18b20(tmp_path, "28-0000075a1b2c", 50.0)
    parts = Parts(SimulatedClock(), tmp_path, Board(one_wire=tmp_path))
    table = {"driver": "DS18B20", "id": "28-0000075A1B2C", "calibration": "top.json"}
    with closing(add(parts, drivers.THERMOMETER, **table).open()) as thermometer:
        assert thermometer.read_c() == pytest.approx(50.5)
    for wrong, complaint in (("1.02", "values.gain"), ("sensor", "not 'sensor'")):
        (tmp_path / "top.json").write_text(SENSOR_SET.replace(wrong, "2"))
        with pytest.raises(InputError, match=f"top.calibration: .*{complaint}"):
            next(iter(parts)).open()


def test_two_parts_share_one_logger(tmp_path):
    cable, parts = Cable(tmp_path / "tty"), Parts(SimulatedClock(), tmp_path)
    logger = {"driver": "serial", "port": str(cable.path), "columns": 2}
    block = add(parts, drivers.THERMOMETER, "block", **logger, unit="F")
    signal = add(parts, drivers.VOLTAGE, "signal", **logger, column=2, unit="mV", range=1)
    other = add(parts, drivers.THERMOMETER, "air", **logger | {"columns": 3}, column=3, unit="C")
    with cable.printing(b"5,-12.5\n"), closing(block.open()) as thermometer:
        assert (thermometer.read_c(), signal.open().read_v()) == pytest.approx((-15, -0.0125))
        with pytest.raises(InputError, match=r"air: .*make them agree"):
            other.open()


def test_the_heater_measures_what_it_draws(tmp_path, header):
    clock, pin, supply_v = SimulatedClock(), header.pin(18), [3.3]
    volts = {0: lambda: pin.state * supply_v[0] * 0.99, 3: lambda: pin.state * supply_v[0] * 0.01}
    parts = Parts(clock, tmp_path, Board(i2c={0x48: Ads1115Chip(clock, volts)}))
    with closing(add(parts, drivers.HEATER, driver="gpio", pin=18, shunt="2ohm").open()) as heater:
        assert heater.read_w() == 0
        heater.set(True)
        assert heater.read_w() == pytest.approx((3.3 / 200) ** 2 * 198, rel=1e-3)
        supply_v[0] = 5.0
        with pytest.raises(SensorError, match="raise heater_range"):
            heater.read_w()
    heater.set(True)
    assert not pin.state


@pytest.mark.parametrize(
    ("role", "table", "complaint"),
    [
        (drivers.THERMOMETER, {}, "top.driver is missing: one of simulated, max31856"),
        (drivers.THERMOMETER, {"driver": "max31855", "type": "t"}, "unknown key 'top.type'"),
        (drivers.THERMOMETER, {"driver": "ds18b20", "id": "../x"}, "top.id: '../x' is not like"),
        (drivers.THERMOMETER, {"driver": "serial", "port": "x"}, "top.unit is missing"),
        (drivers.THERMOMETER, {"driver": "max31856"}, "top is the same device as first"),
        (drivers.VOLTAGE, {"driver": "ads1115", "range": 256}, "256 V is not one of 6.144, "),
        (drivers.OUTPUT, {"driver": "gpio", "pin": 40}, "top.pin: 40 is not"),
    ],
)
def test_a_wrong_table_is_refused_before_anything_is_opened(tmp_path, role, table, complaint):
    parts = Parts(SimulatedClock(), tmp_path)
    add(parts, drivers.THERMOMETER, "first", driver="max31855")
    with pytest.raises(InputError, match=re.escape(complaint)):
        add(parts, role, **table)


@pytest.mark.parametrize(
    ("role", "driver", "library"),
    [(drivers.THERMOMETER, "max31856", "spidev"), (drivers.VOLTAGE, "ads1115", "smbus2")],
)
def test_a_missing_library_names_the_extra(tmp_path, monkeypatch, role, driver, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=rf"top: this driver needs {library}.*\[pi\]"):
        add(Parts(SimulatedClock(), tmp_path), role, driver=driver).open()


def test_linux_i2c_reads_with_a_repeated_start(monkeypatch):
    transfers = []

    def ioctl(descriptor, request, data):
        messages = [data.msgs[at] for at in range(data.nmsgs)]
        transfers.append([(each.addr, each.flags, bytes(each)) for each in messages])
        for message in messages:
            if message.flags:
                ctypes.memmove(message.buf, b"\xb5\x00", 2)

    monkeypatch.setattr("smbus2.SMBus.open", lambda self, bus: None)
    monkeypatch.setattr("smbus2.smbus2.ioctl", ioctl)
    bus = LinuxBuses().i2c(1)
    bus.writeto_mem(0x48, 1, b"\x8b\x83")
    assert bus.readfrom_mem(0x33, 0x800D, 2, addrsize=16) == b"\xb5\x00"
    assert transfers == [
        [(0x48, 0, b"\x01\x8b\x83")],
        [(0x33, 0, b"\x80\x0d"), (0x33, 1, b"\0\0")],
    ]


def test_linux_spi_sets_the_mode_and_says_how_to_switch_the_bus_on(monkeypatch):
    def open_device(bus, chip_select):
        if bus:
            raise FileNotFoundError(2, "No such file or directory")

    device = SimpleNamespace(open=open_device, xfer2=lambda sent: sent[::-1])
    monkeypatch.setitem(sys.modules, "spidev", SimpleNamespace(SpiDev=lambda: device))
    received = bytearray(2)
    LinuxBuses().spi(0, 0, 1).write_readinto(b"\1\2", received)
    assert (received, device.mode) == (b"\2\1", 1)
    with pytest.raises(InputError, match=r"/dev/spidev1.0.*do_spi 0"):
        LinuxBuses().spi(1, 0, 1)
