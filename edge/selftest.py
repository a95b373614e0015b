"""Checking a device before it is trusted: each part, the clock, the disk and the broker."""

import math
import queue
import shutil
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from statistics import fmean, pstdev
from typing import Any, NamedTuple, TypeVar

from edge.dates import epoch_s
from edge.delivery.broker import Broker, connection_trouble
from edge.files import write_text
from edge.instruments import Rig
from edge.wiring.parts import SIMULATED, Part, is_warming_up, open_within
from hardware.interfaces import (
    Camera,
    Clock,
    Encoder,
    Heater,
    Output,
    SensorError,
    Thermometer,
    VoltageInput,
)
from hardware.wire import is_clipped
from shared_models.errors import InputError
from shared_models.verdict import FAIL, PASS

SWITCHED_S = 1.0
SWITCHABLE = ("output", "heater")

_Reading = TypeVar("_Reading")

_READINGS = 8
_BETWEEN_S = 0.125
_MOST_SCATTER_K = 1.0
_MOST_DEAD = 0.05
_LEAST_W = 1e-3
_LEAST_FREE_MB = 50
_CLOCK_SLACK_S = 60
_BROKER_S = 6.0


class Finding(NamedTuple):
    name: str
    verdict: str
    detail: str  # What was seen and, on a fail, what to do.


def check_parts(rig: Rig, clock: Clock, switched: Collection[str]) -> Iterator[Finding]:
    """Only the outputs whose labels are in `switched` are ever switched on."""
    with ExitStack() as stack:  # All stay open to the end, since some share a port.
        for part in rig.parts:
            try:
                seen = _examine(part, open_within(stack, part), clock, part.label in switched)
                yield Finding(part.label, PASS, f"{part.driver}: {seen}")
            except (InputError, SensorError) as error:
                trouble = str(error).removeprefix(f"{part.label}: ")
                yield Finding(part.label, FAIL, f"{part.driver}: {trouble}")


def check_assembly(rig: Rig) -> Finding:
    """Whether the instrument opens as a whole, with its panels and the layout of its gates."""
    try:
        rig.open().close()
    except InputError as error:
        return Finding("instrument", FAIL, str(error))
    return Finding("instrument", PASS, "its parts and settings fit together")


def check_clock(state: Path) -> Finding:
    """A Pi without a battery starts at whatever time it last saved."""
    now_s = epoch_s()
    advice = "connect it to a time server, or fit a battery clock"
    if now_s is None:
        return Finding("clock", FAIL, f"the date is not set; {advice}")
    date = f"{datetime.fromtimestamp(now_s, UTC):%Y-%m-%d %H:%M} UTC"
    if any(path.lstat().st_mtime > now_s + _CLOCK_SLACK_S for path in state.rglob("*")):
        return Finding("clock", FAIL, f"{date} is before this device's last record; {advice}")
    return Finding("clock", PASS, f"{date}; compare it with your watch")


def check_disk(state: Path) -> Finding:
    trial = state / "selftest"
    try:
        write_text(trial, "A trial of the disk.\n")
    except InputError as error:
        return Finding("disk", FAIL, f"{error}; free some space, or replace the card")
    trial.unlink()
    free_mb = shutil.disk_usage(state).free // 1_000_000
    if free_mb < _LEAST_FREE_MB:
        return Finding("disk", FAIL, f"only {free_mb} MB are free for {state}; make room")
    return Finding("disk", PASS, f"{state} is writable, with {free_mb} MB free")


def check_broker(broker: Broker, device: str) -> Finding:
    """Log in under a separate client name and publish nothing, so that no record is disturbed."""
    troubles: queue.SimpleQueue[str] = queue.SimpleQueue()
    unreachable = "check broker.url, the network, and that the broker is running"
    client = broker.client()
    client.on_connect = lambda _client, _data, _flags, reason, _more: troubles.put(
        f"it answered '{reason}'; check the user and password" if reason.is_failure else ""
    )
    client.on_connect_fail = lambda *_: troubles.put(f"{connection_trouble()}; {unreachable}")
    client.on_disconnect = lambda *_: troubles.put("it hung up; check the port, and mqtt or mqtts")
    client.loop_start()
    try:
        trouble = troubles.get(timeout=_BROKER_S)
    except queue.Empty:
        trouble = f"no answer; {unreachable}"
    client.disconnect()  # Its thread then ends by itself; waiting for it could hang.
    seen = trouble or "logged in"
    if not trouble and broker.user not in (None, device):  # MQTT 3.1.1 acknowledges what it denies.
        seen += (
            f" as {broker.user}. Corecast's access list takes messages only from a user named "
            f"{device}, and drops the rest in silence; check that `corecast devices` shows it"
        )
    return Finding("broker", FAIL if trouble else PASS, f"{broker}: {seen}")


def _examine(part: Part[Any], device: Any, clock: Clock, switch: bool) -> str:
    if switch:
        return _pulse(device, clock, measured=part.role.name == "heater")
    if part.driver == SIMULATED:
        return "no real part was checked"
    return _EXAMINERS[part.role.name](device, clock)


def _readings(read: Callable[[], _Reading], clock: Clock) -> list[_Reading]:
    """Read several times, since a loose wire fails only now and then. Any failure is raised."""
    readings = []
    for _ in range(_READINGS):
        readings.append(read())
        clock.sleep(_BETWEEN_S)
    return readings


def _thermometer(thermometer: Thermometer, clock: Clock) -> str:
    readings_c = _readings(thermometer.read_c, clock)
    if pstdev(readings_c) > _MOST_SCATTER_K:
        raise SensorError(
            f"it jumps between {min(readings_c):.1f} and {max(readings_c):.1f} °C; hold it still, "
            "tighten its terminals, and keep its leads away from motors"
        )
    return f"{fmean(readings_c):.2f} °C"


def _voltage(source: VoltageInput, clock: Clock) -> str:
    readings_v = _readings(source.read_v, clock)
    if any(is_clipped(value_v, source.full_scale_v) for value_v in readings_v):
        raise SensorError(
            f"it is clipped at {source.full_scale_v * 1e3:g} mV; check for an open lead, "
            "or raise its range"
        )
    return f"{fmean(readings_v) * 1e3:.3f} mV, with {pstdev(readings_v) * 1e6:.0f} µV of noise"


def _camera(camera: Camera, clock: Clock) -> str:
    if is_warming_up(camera):
        return "it answers, but is warming up, so its picture was not checked"
    first, *_, last = (camera.read() for _ in range(3))
    seen_c = [value_c for value_c in last.pixels_c if math.isfinite(value_c)]
    dead = len(last.pixels_c) - len(seen_c)
    if dead > _MOST_DEAD * len(last.pixels_c):
        raise SensorError(f"{dead} pixels give no reading; check its power, or replace it")
    period_s = (last.time_s - first.time_s) / 2
    return (
        f"{camera.columns} x {camera.rows} pixels every {period_s:.2f} s, "
        f"{min(seen_c):.1f} to {max(seen_c):.1f} °C, {dead} dead"
    )


def _encoder(encoder: Encoder, clock: Clock) -> str:
    start_s, start_m = clock.monotonic_s(), encoder.read_m()
    clock.sleep(_READINGS * _BETWEEN_S)
    speed_m_per_s = (encoder.read_m() - start_m) / (clock.monotonic_s() - start_s)
    if speed_m_per_s <= 0:
        raise SensorError("it counts no forward travel; start the belt, or check its pins")
    return f"the belt runs at {speed_m_per_s * 1e3:.1f} mm/s"


def _output(output: Output, clock: Clock) -> str:
    return "off; try it with --switch"


def _heater(heater: Heater, clock: Clock) -> str:
    power_w = fmean(_readings(heater.read_w, clock))
    if power_w > _LEAST_W:
        raise SensorError(
            f"it draws {power_w:.3f} W while off; unplug it now, then check active_low and "
            "its transistor"
        )
    return "off, and drawing nothing; try it with --switch"


def _pulse(device: Any, clock: Clock, measured: bool) -> str:
    if measured:
        _heater(device, clock)
    try:
        device.set(True)
        clock.sleep(SWITCHED_S)
        power_w = device.read_w() if measured else None
    finally:
        device.set(False)
    if power_w is None:
        return f"switched on for {SWITCHED_S:g} s; it should have moved"
    if power_w <= _LEAST_W:
        raise SensorError("it draws nothing when on; check its supply, its fuse and its leads")
    return f"drew {power_w:.4f} W for {SWITCHED_S:g} s"


_EXAMINERS: Mapping[str, Callable[[Any, Clock], str]] = {
    "thermometer": _thermometer,
    "voltage": _voltage,
    "camera": _camera,
    "encoder": _encoder,
    "output": _output,
    "heater": _heater,
}
