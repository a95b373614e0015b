"""A simulated technologist, who on request lays a probed item under a line's camera."""

import random
from collections.abc import Mapping

from hardware.interfaces import Camera, Clock, Frame, SensorError
from hardware.simulated.camera import Optics, SimulatedCamera
from hardware.simulated.conveyor import Conveyor, Motion, TrueItem
from hardware.simulated.cooling import History, Product, cook_and_cool
from hardware.simulated.line import FIELDS, item_width_m, product_of
from shared_models.fields import Settings

_CLEARING_S = 1.0
_SOLVED_S = 7500.0
_NOISE_K = 0.03


class ProbingBench:
    """Both the camera and the core probe. Until called, the camera shows the running `line`."""

    def __init__(
        self,
        table: Mapping[str, object],
        line: Camera,
        optics: Optics,
        clock: Clock,
        delay_s: float,
    ) -> None:
        self.rows, self.columns = line.rows, line.columns
        self._world = Settings(table, FIELDS, "simulation.")
        self._product: Product = product_of(self._world)
        self._line = line
        self._optics = optics
        self._clock = clock
        self._delay_s = delay_s
        self._chance = random.Random(self._world["seed"])
        self._empty = self._looking_at([])
        self._laid_s = 0.0
        self._item: tuple[Camera, History] | None = None

    def point(self, piece: tuple[float, float] | None) -> None:
        """Nobody probes this line's items while they ride on the belt."""

    def call(self, wanted: bool) -> None:
        self._item = None
        if not wanted:
            return
        world, optics = self._world, self._optics
        self._laid_s = self._clock.monotonic_s() + _CLEARING_S
        core_c = world["core"] + world["core_spread"] * self._chance.uniform(-1, 1)
        item = TrueItem(
            across_m=optics.rows * optics.pixel_m / 2,
            left_oven_s=self._laid_s - self._delay_s,
            length_m=world["size"] if world["shape"] == "sphere" else world["length"],
            size_m=world["size"],
            core_c=core_c,
            width_m=item_width_m(world, optics),
            along_m=optics.oven_distance_m + optics.columns * optics.pixel_m / 2,
        )
        self._item = self._looking_at([item]), cook_and_cool(self._product, core_c, _SOLVED_S)

    def read(self) -> Frame:
        if self._item is None:
            return self._line.read()
        return (self._item[0] if self._clock.monotonic_s() >= self._laid_s else self._empty).read()

    def read_c(self) -> float:
        if self._item is None:
            raise SensorError("the core probe is in no item")
        age_s = self._clock.monotonic_s() - self._laid_s + self._delay_s
        return self._item[1].core_c(age_s) + self._chance.gauss(0, _NOISE_K)

    def close(self) -> None:
        self._line.close()

    def _looking_at(self, items: list[TrueItem]) -> Camera:
        """With the line's seed, it has the same fixed errors: it is the same camera."""
        tray = Conveyor(self._product, Motion(0.0), items, length_m=float("inf"))
        return SimulatedCamera(tray, self._clock, self._optics, seed=self._world["seed"])
