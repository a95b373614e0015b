"""A prober's tables in the configuration file, and the prober that they describe."""

from collections.abc import Mapping
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path

from edge.instruments import Kind, Setup
from edge.probe.prober import LONGEST_HEATING_S, SHORTEST_HEATING_S, Prober
from edge.probe.run import Limits
from edge.wiring.drivers import HEATER, THERMOMETER
from edge.wiring.parts import Parts
from hardware.buses import Buses
from hardware.simulated.probe import ProbeBench
from shared_models import probe
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Quantity, Section, Settings
from shared_models.foods import Food
from shared_models.units import TEMPERATURE, TEMPERATURE_DIFFERENCE, TIME

TEMPLATE = Path(__file__).with_name("prober.toml")

FIELDS = (
    Section("heater", "the table that names the heater's driver", REQUIRED),
    Section("thermometer", "the table that names the thermometer's driver", REQUIRED),
    Section("measurement", "how a measurement runs", {}),
    Section("simulation", "the world that simulated drivers work in", {}),
)
_MEASUREMENT = (
    Quantity("baseline", "how long the sample must be steady", TIME, (5.0, 600.0), 30.0),
    Quantity("steadiness", "how far it may move", TEMPERATURE_DIFFERENCE, (0.001, 1.0), 0.01),
    Quantity("patience", "the longest wait for that", TIME, (5.0, 86400.0), 1200.0),
    Quantity("hottest", "the heater goes off here", TEMPERATURE, (-40.0, 150.0), 50.0),
    Quantity("most_rise", "or after this rise", TEMPERATURE_DIFFERENCE, (0.5, 50.0), 15.0),
    Quantity("repeat_after", "the pause before it measures again", TIME, (0.0, 1e7)),
)


class Rig:
    """A prober's checked settings, from which its parts are opened."""

    def __init__(self, setup: Setup, buses: Buses | None = None) -> None:
        self._setup = setup
        settings = setup.settings
        self.parts = parts = Parts(setup.clock, setup.folder, buses)
        self._heater = parts.add(HEATER, "heater", settings["heater"], lambda _: self.simulation)
        self._thermometer = parts.add(
            THERMOMETER, "thermometer", settings["thermometer"], lambda _: self.simulation
        )
        self._measurement = Settings(settings["measurement"], _MEASUREMENT, "measurement.")

    @cached_property
    def simulation(self) -> ProbeBench:
        return ProbeBench(self._setup.settings["simulation"], self._setup.clock)

    def open(self) -> Prober:
        self.parts.refuse_mixture()
        *limits, pause_s = (self._measurement[field.name] for field in _MEASUREMENT)
        with ExitStack() as opened:
            heater = opened.enter_context(closing(self._heater.open()))
            thermometer = self._thermometer.open()
            opened.pop_all()
        model, clock = self._setup.products.job.model, self._setup.clock
        return Prober(
            heater, thermometer, Limits(*limits), pause_s, model, clock, self._thermometer.driver
        )


def read_product(
    table: Mapping[str, object],
    _foods: Mapping[str, Food],
    coefficients: CoefficientSet | None,
    prefix: str,
) -> probe.Probe:
    calibration = probe.Calibration(coefficients) if coefficients else None
    model = probe.read_probe(table, calibration, prefix)
    if not SHORTEST_HEATING_S <= (model.heating_s or 0.0) <= LONGEST_HEATING_S:
        raise InputError(
            f"{prefix}heating: say how long to heat, from {SHORTEST_HEATING_S:g} to "
            f'{LONGEST_HEATING_S:g} s; write it like "60s"'
        )
    return model


KIND = Kind(TEMPLATE, FIELDS, read_product, Rig, temperatures=(), record_every_s=0.1)
