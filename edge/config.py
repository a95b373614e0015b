"""The part of a device's configuration file that is the same for every instrument."""

from pathlib import Path
from typing import NamedTuple

from edge.broker import Broker, BrokerUrl
from edge.files import read_toml
from edge.instruments import METHODS, kind_of
from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Choice, Field, Section, Settings, Text
from shared_models.messages import DeviceName

FORMAT = 1

_HEAD = (
    Field("format", f"write format = {FORMAT}, or start from corecast-edge init", REQUIRED),
    Choice("instrument", f"one of {', '.join(METHODS)}", tuple(METHODS), REQUIRED),
)
_COMMON = (
    DeviceName("device", "this device's name in its topics, such as line-2", REQUIRED),
    Section("broker", "where to publish", {}),
)
_BROKER = (
    BrokerUrl("url", "mqtt[s]://[user@]host[:port]"),
    Text("password_file", "a file that holds the password"),
    Text("ca_file", "the certificate that signed the broker's"),
)


class Config(NamedTuple):
    device: str
    instrument: str
    broker: Broker
    settings: Settings  # With the instrument's own tables, for it to read.
    folder: Path  # File names in the configuration start from here.


def read_config(path: Path, broker: Broker | None = None) -> Config:
    """Read and check the file. `broker` takes the place of its `broker.url`."""
    table = read_toml(path)
    head = Settings({field.name: table.get(field.name) for field in _HEAD}, _HEAD)
    if repr(head["format"]) != repr(FORMAT):
        raise InputError(
            f"format: {quoted(head['format'])} is not {FORMAT}, the one that this version reads; "
            "correct it, or update Corecast"
        )
    settings = Settings(table, (*_HEAD, *_COMMON, *kind_of(head["instrument"]).fields))
    link = Settings(settings["broker"], _BROKER, "broker.")
    broker = broker or link["url"]
    if broker is None:
        raise InputError("broker.url is missing: write it like mqtt://localhost, or give --broker")
    password_file, ca_file = (
        path.parent / link[name] if link[name] else None for name in ("password_file", "ca_file")
    )
    broker = broker.secured(password_file, ca_file)
    return Config(settings["device"], head["instrument"], broker, settings, path.parent)
