"""A station's tables in the configuration file, and the station that they describe."""

import math
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from edge.cooling.belt import Belt, View, read_view
from edge.cooling.judging.changed_lines import ChangedLines
from edge.cooling.judging.taught import check_view
from edge.cooling.probing.probed_runs import CoreProbe, ProbedRuns
from edge.cooling.rejecting.gate import Gate
from edge.cooling.spot import Spot
from edge.cooling.station import Station
from edge.instruments import CORE_TEMPERATURE, Kind, Setup
from edge.wiring import drivers
from edge.wiring.parts import SIMULATED, Part, Parts
from hardware.buses import Buses
from hardware.interfaces import Camera, Encoder, Output, Thermometer
from shared_models import cooling
from shared_models.coefficients import CoefficientSet
from shared_models.cooling.line import USUAL_EMISSIVITY
from shared_models.cooling.taught_settings import describes_the_line, read_taught_product
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Field, Quantity, Section, Settings, Switch
from shared_models.foods import Food
from shared_models.taught import is_taught
from shared_models.taught.result import Product
from shared_models.units import LENGTH, TIME

if TYPE_CHECKING:  # A real station never loads the bench.
    from hardware.simulated.line import SimulatedLine
    from hardware.simulated.pieces.line import PieceBench, PieceLine
    from hardware.simulated.probed import ProbingBench

TEMPLATE = Path(__file__).with_name("station.toml")
MAX_GATES = 32
_DECISION_S = 1.0  # Allowed for the last frame, the estimate and the gate's own movement.


class _Gates(Field):
    def read(self, value: object) -> list[object]:
        if not isinstance(value, list) or len(value) > MAX_GATES:
            raise InputError(f"write [[gate]] above each gate, at most {MAX_GATES} times")
        return [Section(self.name, self.about).read(table) for table in value]


FIELDS = (
    Section("view", "the table that describes what the camera sees", REQUIRED),
    Section("camera", "the table that names the camera's driver", REQUIRED),
    Section("encoder", "the belt's encoder"),
    Section("core", "a thermocouple for the core of a probed item"),
    _Gates("gate", "reject gates", ()),
    Section("simulation", "the world that simulated drivers work in", {}),
)
_CORE = (Quantity("delay", "from the oven until a probed item lies in view", TIME, (0, 600)),)
_GATE = (
    Quantity("distance", "from the oven's exit to the gate", LENGTH, (0.01, 100.0), REQUIRED),
    Quantity("longest_item", "along the belt", LENGTH, (0.005, 5.0), REQUIRED),
    Quantity("across_from", "where its lane starts, from row 0", LENGTH, (0.0, 10.0), -math.inf),
    Quantity("across_to", "where its lane ends", LENGTH, (0.0, 10.0), math.inf),
    Switch("only_passed", "stay on except while an item that passed goes by", False),
)


class _Probe:
    """The core thermocouple. On a simulated line, the `bench` also plays the operator."""

    def __init__(self, thermometer: Thermometer, bench: "ProbingBench | PieceBench | None") -> None:
        self._thermometer = thermometer
        self._bench = bench

    def read_c(self) -> float:
        return self._thermometer.read_c()

    def call(self, wanted: bool) -> None:
        if self._bench:
            self._bench.call(wanted)

    def point(self, piece: tuple[float, float] | None) -> None:
        if self._bench:
            self._bench.point(piece)

    def close(self) -> None:
        self._thermometer.close()


class Rig:
    """A station's checked settings, from which its parts are opened."""

    def __init__(self, setup: Setup, buses: Buses | None = None) -> None:
        settings = setup.settings
        self._clock = setup.clock
        self._state = setup.state
        self._job = setup.products.job
        self._world = settings["simulation"]
        self._view = read_view(settings["view"], "view.", setup.folder)
        self.parts = parts = Parts(setup.clock, setup.folder, buses)
        self._camera = parts.add(drivers.CAMERA, "camera", settings["camera"], lambda _: self.bench)
        if self._camera.driver != SIMULATED and self._view.camera_emissivity != 1:
            raise InputError(
                f"view.camera_emissivity must be 1, which is how the {self._camera.driver} driver "
                "reads; the food's own emissivity goes in its product's table"
            )
        self._encoder = None
        if (encoder := settings["encoder"]) is not None:
            self._encoder = parts.add(
                drivers.ENCODER, "encoder", encoder, lambda _: self.simulation.encoder()
            )
            _check_encoder(self._encoder, self._view)
        self._core = None
        if (core := settings["core"]) is not None:
            self._core = parts.add(drivers.THERMOMETER, "core", core, lambda _: self.bench, _CORE)
        self._outputs = [
            parts.add(drivers.OUTPUT, f"gate[{number}]", table, self._simulated_gate, _GATE)
            for number, table in enumerate(settings["gate"], 1)
        ]
        self._gates = [output.settings for output in self._outputs]

    @cached_property
    def simulation(self) -> "SimulatedLine | PieceLine":
        view = self._view
        length_m = max((gate["distance"] for gate in self._gates), default=0.0)
        place = view.pixel_m, view.oven_distance_m, view.belt_speed_m_per_s, length_m
        if "piece" in self._world:
            from hardware.simulated.pieces.line import PieceLine

            return PieceLine(self._world, self._clock, *place)
        from hardware.simulated.line import SimulatedLine

        return SimulatedLine(self._world, self._clock, *place, view.tray_delay_s)

    @cached_property
    def bench(self) -> "ProbingBench | PieceBench":
        from hardware.simulated.line import SimulatedLine
        from hardware.simulated.probed import ProbingBench

        line, delay_s = self.simulation, self._core and self._core.settings["delay"]
        if not isinstance(line, SimulatedLine):
            return line.bench()
        return ProbingBench(self._world, line.camera(), line.optics, self._clock, delay_s or 0.0)

    def open(self) -> Station:
        view, job = self._view, self._job
        changed = ChangedLines(self._state)
        camera = self._camera.open()
        try:
            end_m = view.oven_distance_m + camera.columns * view.pixel_m
            belt = self._tracker(camera)
            self.parts.refuse_mixture()
            _check_gates(self._gates, end_m, camera.rows * view.pixel_m, view.belt_speed_m_per_s)
            gates = [
                Gate(output.open(), gate["distance"], _span_m(gate), gate["only_passed"])
                for output, gate in zip(self._outputs, self._gates, strict=True)
            ]
            probe = self._probe()
            delay_s = self._core.settings["delay"] if self._core else None
            probed = None
            if probe and delay_s is not None:
                probed = ProbedRuns(probe, delay_s, camera.columns)
            encoder = self._encoder.open() if self._encoder else None
        except InputError:
            camera.close()
            raise
        sensor = self._camera.driver
        return Station(
            camera, belt, gates, self._clock, job.product, sensor, probed, encoder, probe, changed
        )

    def _tracker(self, camera: Camera) -> Belt | Spot:
        if (camera.rows, camera.columns) != (1, 1):
            return Belt(self._view, self._job.model, camera.rows, camera.columns)
        if self._core:
            raise InputError("[core] needs a camera, not a single spot; remove that table")
        return Spot(self._view, self._job.model)

    def _simulated_gate(self, gate: Settings) -> Output:
        return self.simulation.gate(gate["distance"], _span_m(gate))

    def _probe(self) -> CoreProbe | None:
        if self._core is None:
            return None
        return _Probe(self._core.open(), self.bench if self._camera.driver == SIMULATED else None)


def read_product(
    table: Mapping[str, object],
    foods: Mapping[str, Food],
    coefficients: CoefficientSet | None,
    prefix: str,
) -> cooling.Estimator | Product:
    model: cooling.Estimator | Product
    if is_taught(coefficients) if coefficients else not describes_the_line(table):
        model = read_taught_product(table, foods, coefficients, prefix)
    else:
        calibration = cooling.Calibration(coefficients) if coefficients else None
        if calibration:  # Its runs were recorded with the camera's correction, which must stay.
            table = {"emissivity": USUAL_EMISSIVITY, **table}
        model = cooling.Estimator(cooling.read_line(table, foods, calibration, prefix))
    if table.get("limit") is None:
        raise InputError(
            f'{prefix}limit is missing: without it no item can pass; write it like "71C"'
        )
    return model


def _check_model(settings: Settings, folder: Path, model: object) -> None:
    if isinstance(model, Product):
        check_view(read_view(settings["view"], "view.", folder), model.model)


KIND = Kind(
    TEMPLATE,
    FIELDS,
    read_product,
    Rig,
    _check_model,
    # A taught product is judged by its cold spot, and has no core temperature.
    temperatures=(CORE_TEMPERATURE, ("reached", "Cold spot at probe time")),
    file_keys=("flat_field",),
)


def _span_m(gate: Settings) -> tuple[float, float]:
    return gate["across_from"], gate["across_to"]


def _check_encoder(encoder: Part[Encoder], view: View) -> None:
    if not view.belt_speed_m_per_s:
        raise InputError("[encoder] needs a moving belt; remove it, or set view.belt_speed")
    if encoder.driver != SIMULATED and (pulse_m := encoder.settings["pulse"]) > view.pixel_m:
        raise InputError(
            f"encoder.pulse: {pulse_m:g} m is more than view.pixel; fit a finer encoder"
        )


def _check_gates(
    gates: list[Settings], view_end_m: float, width_m: float, speed_m_per_s: float
) -> None:
    """Every verdict must come in time, and every lane must have a gate."""
    covered_m = 0.0
    for gate in sorted(gates, key=_span_m):
        if not speed_m_per_s:
            raise InputError("[[gate]] needs a moving belt; remove it, or set view.belt_speed")
        nearest_m = view_end_m + gate["longest_item"] + speed_m_per_s * _DECISION_S
        if gate["distance"] < nearest_m:
            raise InputError(
                f"{gate.label('distance')}: at {gate['distance']:g} m an item would reach the gate "
                f"before its verdict; put the gate at least {math.ceil(nearest_m * 1e3)} mm from "
                "the oven"
            )
        start_m, end_m = _span_m(gate)
        if start_m >= end_m:
            raise InputError(f"{gate.label('across_to')}: {end_m:g} m is not beyond across_from")
        if start_m <= covered_m + 1e-9:
            covered_m = max(covered_m, end_m)
    if gates and covered_m < width_m - 1e-9:
        raise InputError(
            f"no gate serves the belt just beyond {covered_m:g} m across; make the gates' "
            f"across_from and across_to cover 0 to {width_m:g} m"
        )
