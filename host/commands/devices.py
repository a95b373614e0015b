"""`corecast devices`: who is online, and on which revision."""

import argparse
from collections.abc import Iterator, Sequence

from edge.console import ANSWERED, answer, printable
from host.fleet.connection import connect
from host.fleet.console import add_fleet_flags, broker_from
from host.fleet.devices import Device, list_devices
from host.fleet.keys import keys_from

EXAMPLE = "corecast devices --broker mqtt://localhost"

_COLUMNS = ("device", "state", "instrument", "product", "revision", "lot")


def configure(parser: argparse.ArgumentParser) -> None:
    add_fleet_flags(parser)


def run(args: argparse.Namespace) -> int:
    with connect(broker_from(args)) as connection:
        devices = list_devices(connection, keys_from(args))
    nobody = [f"No device has connected to {connection.broker}."]
    lines = _table(devices) if devices else nobody
    answer(args, {"devices": [_as_dict(device) for device in devices]}, lines)
    return ANSWERED


def _as_dict(device: Device) -> dict[str, object]:
    known = {"device": device.name, "revisions": device.revisions, "pending": device.pending}
    return {**dict.fromkeys(_COLUMNS), "state": "unknown", **device.status, **known}


def _table(devices: Sequence[Device]) -> Iterator[str]:
    rows = [[*map(str.capitalize, _COLUMNS), "Notes"]]
    for device in devices:
        fields = _as_dict(device)
        cells = ["-" if fields[key] is None else printable(fields[key])[:100] for key in _COLUMNS]
        rows.append([*cells, "; ".join(_notes(device))])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()


def _notes(device: Device) -> Iterator[str]:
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
