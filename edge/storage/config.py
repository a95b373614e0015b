"""A monitor's tables in the configuration file, and the monitor that they describe."""

import re
from collections.abc import Mapping
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path

from edge.instruments import Kind, Setup
from edge.storage.lots import Calendar, Lots
from edge.storage.monitor import Monitor, Timing
from edge.wiring.drivers import THERMOMETER
from edge.wiring.parts import Part, Parts
from hardware.buses import Buses
from hardware.interfaces import Thermometer
from hardware.simulated.chiller import Chiller
from shared_models import holding, storage
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Field, Quantity, Section, Settings, Switch
from shared_models.foods import Food
from shared_models.growth.own import read_organisms
from shared_models.holding.plan import FIELDS as PLAN_FIELDS
from shared_models.storage.settings import FIELDS as ITEM_FIELDS
from shared_models.units import TIME

TEMPLATE = Path(__file__).with_name("monitor.toml")
MAX_SENSORS = 32

FIELDS = (
    Section("sensors", "a table for each thermometer, such as [sensors.top]", REQUIRED),
    Section("watch", "how often to sample and report", {}),
    Section("organisms", "your own organisms", {}),
    Section("simulation", "the world that simulated drivers work in", {}),
)
_PLACE = re.compile(r"top|bottom|tray|air|r[0-9]{1,4}_z[0-9]{1,4}")
_WATCH = (
    Quantity("sample_every", "the time between samples", TIME, (1.0, 600.0), 30.0),
    Quantity("report_every", "the time between results", TIME, (1.0, 86400.0), 300.0),
    Quantity("warn_before", "alert when this little time is left", TIME, (0.0, 864000.0), 1800.0),
    Switch("trust_clock", "whether the date keeps running while the power is off", False),
)
_PRODUCT = [Field(field.name, field.about) for field in (*ITEM_FIELDS, *PLAN_FIELDS)]


class Rig:
    """A monitor's checked settings, from which its parts are opened."""

    def __init__(self, setup: Setup, buses: Buses | None = None) -> None:
        self._setup = setup
        settings = setup.settings
        self.parts = Parts(setup.clock, setup.folder, buses)
        self._sensors = {
            place: self._add_sensor(place, table)
            for place, table in _read_tables(settings["sensors"]).items()
        }
        self.watch = Settings(settings["watch"], _WATCH, "watch.")
        self._plans = read_plans(settings)

    @cached_property
    def simulation(self) -> Chiller:
        return Chiller(self._setup.settings["simulation"], self._setup.clock)

    def open(self, calendar: Calendar | None = None) -> Monitor:
        self.parts.refuse_mixture()
        setup, watch = self._setup, self.watch
        for name in setup.products.names:
            if name not in setup.products.requests:  # A pushed set must not keep it from starting.
                self._check_fit(name, setup.products.model_of(name))
        calendar = calendar or Calendar()
        lots = Lots(setup, self._plans, calendar, watch["trust_clock"], watch["sample_every"])
        with ExitStack() as opened:
            sensors = {
                place: opened.enter_context(closing(part.open()))
                for place, part in self._sensors.items()
            }
            opened.pop_all()
        timing = Timing(*(watch[name.removesuffix("_s")] for name in Timing._fields))
        drivers = "+".join(sorted({part.driver for part in self.parts}))
        return Monitor(sensors, lots, setup.clock, timing, drivers)

    def _add_sensor(self, place: str, table: Mapping[str, object]) -> Part[Thermometer]:
        return self.parts.add(
            THERMOMETER, f"sensors.{place}", table, lambda _: self.simulation.thermometer(place)
        )

    def _check_fit(self, product: str, item: storage.Item) -> None:
        for place in item.channels:
            if place not in self._sensors:
                raise InputError(
                    f"products.{product}.sensors: it needs the {place} sensor; add "
                    f"[sensors.{place}], or name those that there are"
                )
        if self.watch["sample_every"] * 2 > item.settings["max_gap"]:
            raise InputError(
                f"products.{product}.max_gap: make it at least twice watch.sample_every, "
                "or every sample would follow a gap"
            )


def read_plans(settings: Settings) -> dict[str, holding.Plan]:
    own = read_organisms(settings["organisms"])
    return {
        name: holding.read_plan(_only(table, PLAN_FIELDS), own, f"products.{name}.")
        for name, table in settings["products"].items()
    }


def read_product(
    table: Mapping[str, object],
    foods: Mapping[str, Food],
    coefficients: CoefficientSet | None,
    prefix: str,
) -> storage.Item:
    """Its organisms and rules are read by `Rig`, which knows the user's own."""
    Settings(table, _PRODUCT, prefix)
    calibration = storage.Calibration(coefficients) if coefficients else None
    item = storage.read_item(_only(table, ITEM_FIELDS), foods, calibration, prefix)
    if item.method != "default":
        raise InputError(f"{prefix}method: the paper's methods give no verdict; remove this key")
    storage.Estimator(item)  # What it refuses must be refused now, not when the product is chosen.
    return item


KIND = Kind(TEMPLATE, FIELDS, read_product, Rig)


def _only(table: Mapping[str, object], fields: tuple[Field, ...]) -> dict[str, object]:
    return {field.name: table[field.name] for field in fields if field.name in table}


def _read_tables(sensors: Mapping[str, object]) -> dict[str, Mapping[str, object]]:
    if len(sensors) > MAX_SENSORS:
        raise InputError(f"sensors: {len(sensors)} are more than the limit of {MAX_SENSORS}")
    for place in sensors:
        if not _PLACE.fullmatch(place):
            raise InputError(
                f"sensors: {quoted(place)} is not top, bottom, tray, air, or a point like r10_z40"
            )
    tables = Settings(sensors, [Section(place, "") for place in sensors], "sensors.")
    return {place: tables[place] for place in sensors}
