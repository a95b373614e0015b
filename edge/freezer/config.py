"""A handheld's tables in the configuration file, and the handheld that they describe."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path

from edge.freezer.check import Check
from edge.freezer.handheld import Handheld
from edge.freezer.terminal import TerminalPanel
from edge.instruments import Kind, Setup
from edge.wiring.drivers import THERMOMETER, VOLTAGE, i2c_keys
from edge.wiring.parts import Parts, from_extra
from hardware.buses import Buses
from hardware.interfaces import Panel
from hardware.simulated.cold_store import ColdStore
from shared_models import freezer
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Choice, Integer, Quantity, Section, Settings, Switch
from shared_models.foods import Food
from shared_models.units import TEMPERATURE, TIME

TEMPLATE = Path(__file__).with_name("handheld.toml")

FIELDS = (
    Section("signal", "the table that names the driver of the Peltier element's input", REQUIRED),
    Section("block", "the table that names the driver of the block's thermometer", REQUIRED),
    Section("check", "how a check runs", {}),
    Switch("terminal", "whether to show the screens in the terminal and read its keyboard", True),
    Section("gpio", "the pins of the button, the lights and the buzzer"),
    Section("oled", "the display"),
    Section("simulation", "the world that simulated drivers work in", {}),
)
_CHECK = (
    Quantity("duration", "of a check that cannot stop early", TIME, (30.0, 120.0), 60.0),
    Quantity("warmest_block", "no check starts above this", TEMPERATURE, (-60.0, 40.0), -5.0),
)
_GPIO = tuple(
    Integer(name, "its BCM pin number", (0, 27), REQUIRED)
    for name in ("button", "green", "amber", "red", "buzzer")
)
_OLED = (
    Choice("driver", "its controller", ("ssd1306", "ssd1309", "sh1106"), REQUIRED),
    *i2c_keys(0x3C),
)


class Rig:
    """A handheld's checked settings, from which its parts are opened."""

    def __init__(self, setup: Setup, buses: Buses | None = None) -> None:
        self._setup = setup
        settings = setup.settings
        self.parts = parts = Parts(setup.clock, setup.folder, buses)
        self._signal = parts.add(VOLTAGE, "signal", settings["signal"], lambda _: self.simulation)
        self._block = parts.add(THERMOMETER, "block", settings["block"], lambda _: self.simulation)
        self.check = Settings(settings["check"], _CHECK, "check.")
        self.gpio, self._oled = (
            None if settings[name] is None else Settings(settings[name], fields, f"{name}.")
            for name, fields in (("gpio", _GPIO), ("oled", _OLED))
        )

    @cached_property
    def simulation(self) -> ColdStore:
        return ColdStore(self._setup.settings["simulation"], self._setup.clock)

    def open(self, panels: Sequence[Panel] | None = None) -> Handheld:
        """`panels` take the place of those that the configuration names."""
        self.parts.refuse_mixture()
        products, clock = self._setup.products, self._setup.clock
        check = Check(products.job.model, self.check["duration"], self.check["warmest_block"])
        with ExitStack() as opened:
            signal = opened.enter_context(closing(self._signal.open()))
            block = opened.enter_context(closing(self._block.open()))
            if panels is None:
                panels = [opened.enter_context(closing(panel)) for panel in self._panels()]
            opened.pop_all()
        if isinstance(signal, ColdStore):
            panels = [*panels, signal]  # Its operator watches the screens too.
        return Handheld(signal, block, check, panels, products, clock, self._signal.driver)

    def _panels(self) -> Iterator[Panel]:
        if self.gpio:
            with from_extra("pi", "[gpio]"):
                from hardware.outputs.gpio_panel import GpioPanel, Pins
            yield GpioPanel(Pins(*(self.gpio[name] for name in Pins._fields)), self._setup.clock)
        if self._oled:
            with from_extra("pi", "[oled]"):
                from hardware.outputs.oled import open_oled
            yield open_oled(self._oled["driver"], self._oled["bus"], self._oled["address"])
        if self._setup.settings["terminal"]:
            yield TerminalPanel(sys.stdout, sys.stdin)


def read_product(
    table: Mapping[str, object],
    foods: Mapping[str, Food],
    coefficients: CoefficientSet | None,
    prefix: str,
) -> freezer.Pack:
    calibration = freezer.Calibration(coefficients) if coefficients else None
    if "size" not in table:
        raise InputError(f'{prefix}size is missing: the core depends on it; write it like "60mm"')
    if "shape" not in table:
        raise InputError(f'{prefix}shape is missing: write "slab", "cylinder" or "sphere"')
    return freezer.read_pack(table, foods, calibration, prefix)


KIND = Kind(
    TEMPLATE, FIELDS, read_product, Rig, record_every_s=0.1, display_keys=("terminal", "oled")
)
