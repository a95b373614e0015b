"""The part of a device's configuration file that is the same for every instrument."""

import os
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from edge import products
from edge.delivery.broker import Broker, BrokerUrl
from edge.files import read_text, read_toml
from edge.instruments import Setup, kind_of
from edge.state import StateFolder
from hardware.interfaces import RepeatingClock
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Choice, Field, Integer, Section, Settings, Switch, Text
from shared_models.foods import Food
from shared_models.instruments import METHODS
from shared_models.messages import DeviceName
from shared_models.signing import read_key

FORMAT = 1

_HEAD = (
    Field("format", f"write format = {FORMAT}, or start from corecast-edge init", REQUIRED),
    Choice("instrument", f"one of {', '.join(METHODS)}", tuple(METHODS), REQUIRED),
)
_COMMON = (
    DeviceName("device", "this device's name in its topics, such as line-2", REQUIRED),
    Text("key_file", "the file from corecast enroll"),
    Text("state", "the folder for the outbox and pushed sets"),
    Integer("outbox_mb", "the most that the outbox takes of the disk", (1, 100_000), 2500),
    Section("broker", "where to publish", {}),
    *products.FIELDS,
)
_BROKER = (
    BrokerUrl("url", "mqtt[s]://[user@]host[:port]"),
    Text("password_file", "a file that holds the password"),
    Text("ca_file", "the certificate that signed the broker's"),
    Switch("home_assistant", "whether to announce the device to Home Assistant", False),
)


class Config(NamedTuple):
    device: str
    instrument: str
    broker: Broker
    settings: Settings  # With the instrument's own tables, for it to read.
    folder: Path  # File names in the configuration start from here.
    state: Path
    key: bytes | None
    home_assistant: bool
    table: Mapping[str, object]  # The file, as it was written.

    def __repr__(self) -> str:
        return f"Config({self.device})"  # Without the key.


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
    device, folder = settings["device"], path.parent
    return Config(
        device,
        head["instrument"],
        _secured(broker or link["url"], link, folder),
        settings,
        folder,
        folder / (settings["state"] or f"{device}.state"),
        _read_key(settings, folder),
        link["home_assistant"],
        table,
    )


@contextmanager
def set_up(config: Config, clock: RepeatingClock) -> Iterator[Setup]:
    """Hold the device's state folder, and read its products."""
    method, kind = METHODS[config.instrument], kind_of(config.instrument)

    def read(
        table: Mapping[str, object],
        foods: Mapping[str, Food],
        coefficients: CoefficientSet | None,
        prefix: str,
    ) -> object:
        model = kind.read_product(table, foods, coefficients, prefix)
        if kind.check_model:
            try:
                kind.check_model(config.settings, config.folder, model)
            except InputError as error:
                raise InputError(f"{prefix.rstrip('.')}: {error}") from None
        return model

    with closing(StateFolder(config.state)) as state:
        known = products.Products(config.settings, config.folder, method, read, state)
        yield Setup(config.settings, config.folder, clock, known, state)


def _secured(broker: Broker | None, link: Settings, folder: Path) -> Broker:
    if broker is None:
        raise InputError("broker.url is missing: write it like mqtt://localhost, or give --broker")
    password_file, ca_file = (
        folder / link[name] if link[name] else None for name in ("password_file", "ca_file")
    )
    return broker.secured(password_file, ca_file)


def _read_key(settings: Settings, folder: Path) -> bytes | None:
    path = folder / (settings["key_file"] or f"{settings['device']}.key")
    if not settings["key_file"] and not os.path.lexists(path):
        return None
    try:
        return read_key(read_text(path))
    except InputError as error:
        raise InputError(f"key_file {path}: {error}") from None
