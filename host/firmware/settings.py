"""A device's configuration, checked as a Pi would and then for a Pico, as plain values."""

import errno
import ipaddress
import json
import tempfile
from pathlib import Path
from typing import Any, NoReturn

from edge.config import Config, set_up
from edge.files import read_text
from edge.freezer import config as handheld
from edge.storage import config as monitor
from edge.wiring.parts import Part
from hardware.simulated.clock import SimulatedClock
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError

_MOST_PRODUCTS = {"handheld": 4, "monitor": 1}
_SHORTEST_SAMPLE_S = 30.0  # Each sample is written to the flash, which wears.
_PANEL = ("button", "green", "amber", "red", "buzzer")
_FREE_PINS = (*range(4), *range(6, 16), 21, 22, 26, 27)
_DRIVERS = {"thermometer": ("max31856", "max31855"), "voltage": ("ads1115",)}


class _Unwired:
    """Buses with nothing on them, so that an instrument can be opened to check its settings."""

    one_wire = Path()

    def i2c(self, *_: object) -> Any:
        return self

    spi = serial = i2c

    def write_readinto(self, *_: object) -> NoReturn:
        raise OSError(errno.ENODEV, "no such device")


class PicoSettings:
    """`values` go into config.json. `files` are the calibrations that they name."""

    def __init__(self, config: Config) -> None:
        if config.instrument not in ("handheld", "monitor"):
            raise InputError(
                f"instrument: a Pico runs a handheld or a monitor; a {config.instrument} needs a Pi"
            )
        self.files: dict[str, str] = {}
        self._config = config
        self.values: dict[str, Any] = {
            "device": config.device,
            "instrument": config.instrument,
            "key": config.key.hex() if config.key else None,
            "foods": config.settings["foods"],
        }
        with (
            tempfile.TemporaryDirectory() as state,
            set_up(config._replace(state=Path(state)), SimulatedClock()) as setup,
        ):
            self.values |= {"product": setup.products.job.product, "products": self._products()}
            if config.instrument == "handheld":
                self.values |= self._handheld(handheld.Rig(setup, _Unwired()))
            else:
                self.values |= self._monitor(monitor.Rig(setup, _Unwired()))
        self.values["broker"] = _broker(config)

    def _handheld(self, rig: handheld.Rig) -> dict[str, Any]:
        parts = {part.label: self._part(part) for part in rig.parts}
        if self._config.settings["oled"] is not None:
            raise InputError("oled: a Pico has no memory for a display; remove this table")
        pins = [rig.gpio[name] for name in _PANEL] if rig.gpio else []
        if len(set(pins) & set(_FREE_PINS)) < len(_PANEL):
            raise InputError(
                f"gpio: give {', '.join(_PANEL)} a GP pin each, of 0-3, 6-15, 21, 22, 26 and 27"
            )
        rig.open([]).close()
        return parts | {
            "sensor": parts["signal"]["driver"],
            "pins": pins,
            "duration_s": rig.check["duration"],
            "warmest_block_c": rig.check["warmest_block"],
        }

    def _monitor(self, rig: monitor.Rig) -> dict[str, Any]:
        sensors = {part.label.removeprefix("sensors."): self._part(part) for part in rig.parts}
        if rig.watch["sample_every"] < _SHORTEST_SAMPLE_S:
            raise InputError(
                f"watch.sample_every: make it {_SHORTEST_SAMPLE_S:g} s or more, to spare the flash"
            )
        if rig.watch["trust_clock"]:
            raise InputError("watch.trust_clock: a Pico does not know the date; set it to false")
        for name, table in self.values["products"].items():
            if str(table.get("shape")).strip().lower() == "box":
                raise InputError(f"products.{name}.shape: a Pico has no memory for a box; use a Pi")
        rig.open().close()
        return {
            "sensor": "+".join(sorted({keys["driver"] for keys in sensors.values()})),
            "sensors": sensors,
            "organisms": self._config.settings["organisms"],
            "timing": [rig.watch[name] for name in ("sample_every", "report_every", "warn_before")],
        }

    def _products(self) -> dict[str, Any]:
        products = self._config.settings["products"]
        if len(products) > (most := _MOST_PRODUCTS[self._config.instrument]):
            raise InputError(f"products: {len(products)} are more than a Pico's {most}; keep fewer")
        for name, table in products.items():
            if str(table.get("method", "default")).strip().lower() != "default":
                raise InputError(f"products.{name}.method: a Pico has only the default; remove it")
        return {name: self._with_file(table) for name, table in products.items()}

    def _part(self, part: Part[Any]) -> dict[str, Any]:
        offered = _DRIVERS[part.role.name]
        if part.driver not in offered:
            raise InputError(
                f"{part.label}.driver: a Pico has no {part.driver}; use {' or '.join(offered)}"
            )
        fields = (*part.role.drivers[part.driver].keys, *part.role.keys)
        keys = {field.name: part.settings[field.name] for field in fields if field.name != "bus"}
        if keys.get("chip_select", 0) > 1:
            raise InputError(f"{part.label}.chip_select: a Pico has 0 (GP17) and 1 (GP20)")
        return self._with_file(keys) | {"driver": part.driver}

    def _with_file(self, table: dict[str, Any]) -> dict[str, Any]:
        if not table.get("calibration"):
            return table
        name = f"calibration-{len(self.files) + 1}.json"
        self.files[name] = _bare(read_text(self._config.folder / table["calibration"]))
        return table | {"calibration": name}


def _bare(text: str) -> str:
    """A set without what only people and the paper's methods read."""
    given = CoefficientSet.parse(text)
    values = {key: value for key, value in given.values.items() if key != "paper"}
    return json.dumps(CoefficientSet(given.method, given.revision, values).as_dict())


def _broker(config: Config) -> dict[str, Any]:
    broker = config.broker
    if broker.tls:
        raise InputError("broker.url: a Pico has no memory for mqtts; see docs/pico.md")
    if config.home_assistant:
        raise InputError("broker.home_assistant: a Pico does not announce itself; remove this key")
    try:
        ipaddress.IPv4Address(broker.host)
    except ValueError:
        raise InputError(
            f"broker.url: looking up {broker.host} would stall a Pico's sampling; "
            "give the broker's address, like mqtt://192.168.1.10"
        ) from None
    password = broker.password.decode(errors="replace") if broker.user and broker.password else None
    return {"host": broker.host, "port": broker.port, "user": broker.user, "password": password}
