"""`corecast devices`: who is online, and on which revision."""

import argparse
from collections.abc import Iterator, Sequence

from edge.console import ANSWERED, answer, flag_settings, printable
from host.fleet.connection import connect
from host.fleet.console import add_fleet_flags, broker_from
from host.fleet.devices import Device, list_devices, poll_states
from host.fleet.keys import keys_from
from host.fleet.presence import HEARTBEAT_S, State
from shared_models.fields import Quantity
from shared_models.units import TIME

EXAMPLE = "corecast devices --broker mqtt://localhost"

_COLUMNS = ("device", "state", "instrument", "product", "revision", "lot")
_FLAGS = (
    Quantity("wait", "how long to wait for a sign of life", TIME, (0.0, 3600.0), HEARTBEAT_S + 2),
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_fleet_flags(parser, _FLAGS)


def run(args: argparse.Namespace) -> int:
    wait_s = flag_settings(args, _FLAGS)["wait"]
    with connect(broker_from(args)) as connection:
        roll = poll_states(connection, list_devices(connection, keys_from(args)), wait_s)
    nobody = [f"No device has connected to {connection.broker}."]
    answer(args, {"devices": [_as_dict(*each) for each in roll]}, _table(roll) if roll else nobody)
    return ANSWERED


def _as_dict(device: Device, state: State) -> dict[str, object]:
    known = {"device": device.name, "revisions": device.revisions, "pending": device.pending}
    fields = {**dict.fromkeys(_COLUMNS), **device.status, **known, "state": state}
    if state != "online" and "verdict" in fields:
        fields["verdict"] = None  # Nobody is watching that lot.
    return fields


def _table(roll: Sequence[tuple[Device, State]]) -> Iterator[str]:
    rows = [[*map(str.capitalize, _COLUMNS), "Notes"]]
    for device, state in roll:
        fields = _as_dict(device, state)
        cells = ["-" if fields[key] is None else printable(fields[key])[:100] for key in _COLUMNS]
        rows.append([*cells, "; ".join(_notes(device, state))])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()


def _notes(device: Device, state: State) -> Iterator[str]:
    if device.online and state != "online":
        yield "not heard: check its power and network"
    health = device.status.get("health", "never connected")
    if health != "ok":
        yield printable(health)[:200]
    if device.status.get("enrolled") == 0:
        yield "not enrolled"
    if device.status.get("clock_set") == 0:
        yield "its clock is not set"
    for product, revision in sorted(device.pending.items()):
        fate = "was sent" if not device.revisions else "is not taken yet"
        yield f"{product} revision {revision} {fate}"
