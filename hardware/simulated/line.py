"""A whole simulated cooking line, as a configuration's `[simulation]` table describes it."""

from collections.abc import Iterator, Mapping

from hardware.interfaces import Clock
from hardware.simulated.camera import Optics, SimulatedCamera
from hardware.simulated.conveyor import (
    Conveyor,
    Motion,
    SimulatedEncoder,
    SimulatedGate,
    TrueItem,
    stream,
)
from hardware.simulated.cooling import Product
from shared_models import units
from shared_models.errors import InputError
from shared_models.fields import Choice, Integer, Quantity, Settings

MAX_ITEMS_ON_BELT = 2000
_OVEN_MARGIN_K = 0.5

CAMERA_FIELDS = (
    Integer("rows", "of the picture", (8, 240), 24),
    Integer("columns", "of the picture", (8, 320), 32),
    Quantity("fps", "frames a second", units.RATE, (1.0, 64.0), 8.0),
    Quantity("noise", "of a pixel", units.TEMPERATURE_DIFFERENCE, (0.01, 5.0), 0.15),
    Integer("seed", "the same seed gives the same items", (0, 2**32), 1),
)
FIELDS = (
    Choice("shape", "of the items", ("cylinder", "slab", "sphere"), "cylinder"),
    Quantity("size", "diameter or thickness", units.LENGTH, (0.002, 0.3), 0.036),
    Quantity("length", "of an item, along the belt", units.LENGTH, (0.005, 2.0), 0.1),
    Quantity("width", "of a slab, across the belt", units.LENGTH, (0.005, 2.0)),
    Quantity("gap", "between items in a lane", units.LENGTH, (0.0, 10.0), 0.05),
    Integer("lanes", "spread evenly over the picture", (1, 12), 3),
    Quantity("core", "average core on leaving the oven", units.TEMPERATURE, (0.0, 100.0), 71.0),
    Quantity("core_spread", "either way", units.TEMPERATURE_DIFFERENCE, (0.0, 30.0), 13.0),
    Quantity("conductivity", "of the food", units.CONDUCTIVITY, (0.02, 3.0), 0.38),
    Quantity("density", "of the food", units.DENSITY, (100.0, 2000.0), 1070.0),
    Quantity("specific_heat", "of the food", units.SPECIFIC_HEAT, (500.0, 5000.0), 3350.0),
    Quantity("initial", "before the oven", units.TEMPERATURE, (0.0, 100.0), 10.0),
    Quantity("oven", "its air", units.TEMPERATURE, (30.0, 300.0), 90.0),
    Quantity("ambient", "the room's air", units.TEMPERATURE, (-40.0, 60.0), 20.0),
    Quantity("h", "convection in the room", units.SURFACE_COEFFICIENT, (1.0, 200.0), 10.0),
    Quantity("emissivity", "of the food", units.FRACTION, (0.1, 1.0), 0.95),
    Quantity("wet", "share of the surface", units.FRACTION, (0.0, 1.0), 0.0),
    *CAMERA_FIELDS,
)


class SimulatedLine:
    """The world that a simulated camera and its gates share. The belt starts full.

    On a still tray (speed 0) there is one item a lane, `tray_delay_s` out of the oven.
    """

    def __init__(
        self,
        table: Mapping[str, object],
        clock: Clock,
        pixel_m: float,
        oven_distance_m: float,
        speed_m_per_s: float,
        length_m: float,
        tray_delay_s: float,
    ) -> None:
        self._world = world = Settings(table, FIELDS, "simulation.")
        self._clock = clock
        self._start_s = clock.monotonic_s() - tray_delay_s
        self._motion = Motion(speed_m_per_s)
        self.optics = optics_of(world, pixel_m, oven_distance_m)
        length_m = max(length_m, oven_distance_m + world["columns"] * pixel_m) + world["length"]
        _check(world, world["rows"] * pixel_m, length_m)
        self._conveyor = Conveyor(product_of(world), self._motion, self.items(), length_m)
        self.gates: list[SimulatedGate[TrueItem]] = []

    def items(self) -> Iterator[TrueItem]:
        """The truth about every item, from the first, in order of leaving the oven."""
        world, optics, lanes = self._world, self.optics, self._world["lanes"]
        lanes_m = [(lane + 0.5) * optics.rows * optics.pixel_m / lanes for lane in range(lanes)]
        length_m = world["size"] if world["shape"] == "sphere" else world["length"]
        first = TrueItem(0.0, self._start_s, length_m, world["size"], world["core"])
        first = first._replace(width_m=item_width_m(world, optics))
        if not self._motion.speed_m_per_s:
            along_m = optics.oven_distance_m + optics.columns * optics.pixel_m / 2
            return (first._replace(across_m=each, along_m=along_m) for each in lanes_m)
        # The first item has just come wholly into view.
        lead_s = (optics.oven_distance_m + length_m * 0.6) / self._motion.speed_m_per_s
        first = first._replace(left_oven_s=self._start_s - lead_s)
        spread_k = world["core_spread"]
        return stream(self._motion, first, lanes_m, world["gap"], spread_k, world["seed"])

    def camera(self) -> SimulatedCamera:
        return SimulatedCamera(self._conveyor, self._clock, self.optics, seed=self._world["seed"])

    def encoder(self) -> SimulatedEncoder:
        return SimulatedEncoder(self._motion, self._clock)

    def gate(self, distance_m: float, span_m: tuple[float, float]) -> SimulatedGate[TrueItem]:
        self.gates.append(SimulatedGate(self._conveyor, self._clock, distance_m, span_m))
        return self.gates[-1]


def item_width_m(world: Settings, optics: Optics) -> float | None:
    """A slab is flat, as far as its lane allows. Other shapes are as wide as their size."""
    if world["shape"] != "slab":
        return None
    lane_m = optics.rows * optics.pixel_m / world["lanes"]
    flat_m = min(max(3 * world["size"], world["length"] / 2), 0.8 * lane_m)
    return float(world["width"] or max(flat_m, world["size"]))


def optics_of(world: Settings, pixel_m: float, oven_distance_m: float) -> Optics:
    return Optics(
        pixel_m,
        oven_distance_m,
        world["rows"],
        world["columns"],
        world["fps"],
        noise_k=world["noise"],
        emissivity=world["emissivity"],
        reflected_c=world["ambient"],
        belt_c=world["ambient"],
    )


def product_of(world: Settings) -> Product:
    return Product(
        world["shape"],
        world["size"],
        world["conductivity"],
        world["density"],
        world["specific_heat"],
        world["ambient"],
        world["h"],
        world["emissivity"],
        world["wet"],
        oven_c=world["oven"],
        initial_c=world["initial"],
    )


def _check(world: Settings, width_m: float, length_m: float) -> None:
    low_c, high_c = world["core"] - world["core_spread"], world["core"] + world["core_spread"]
    if low_c < world["initial"] or high_c > world["oven"] - _OVEN_MARGIN_K:
        raise InputError(
            f"simulation.core: {low_c:g} to {high_c:g} °C is not between simulation.initial and "
            "simulation.oven; change it or simulation.core_spread"
        )
    if world["lanes"] * world["size"] > width_m:
        raise InputError(
            f"simulation.lanes: {world['lanes']} items of {world['size']:g} m do not fit side by "
            f"side in a picture {width_m:g} m wide; use fewer lanes or a larger view.pixel"
        )
    pitch_m = min(world["length"], world["size"]) + world["gap"]
    if world["lanes"] * length_m / pitch_m > MAX_ITEMS_ON_BELT:
        raise InputError(
            f"simulation.gap: the belt would hold over {MAX_ITEMS_ON_BELT} items; make it larger"
        )
