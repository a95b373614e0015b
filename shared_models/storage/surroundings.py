"""The default model: find the air and tray that explain the sensors, and conduct from those."""

from array import array

from shared_models.numerics.vectors import dot
from shared_models.storage.body import Body, Step
from shared_models.storage.geometry import Geometry, Transfer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class Surroundings:
    """A `Body` driven by sensors. Without a lower sensor, the tray is taken to follow the air.

    A sensor's reading at the end of a step is linear in the air and the tray during it, so each
    step solves for them exactly. What it finds, (air_c, tray_c), is the drive. If that is held
    within `bounds_c`, `miss_k` tells what it leaves unexplained.
    """

    def __init__(self, geometry: Geometry, transfer: Transfer, sensors: str) -> None:
        self.body = body = Body(geometry, transfer)
        self.shares, self.settling_s = body.shares, body.settling_s
        self.start, self.profile = body.uniform, body.profile
        self.to_nodes, self.from_nodes = body.to_nodes, body.from_nodes
        self._sensors = sensors
        self._on_tray = geometry.on_tray
        self._places = [body.at((0.0, 0.0, geometry.height_m)), body.at((0.0, 0.0, 0.0))]
        self._prepare(1.0)

    def drive_at_rest(self, readings_c: "Sequence[float]") -> "Sequence[float]":
        return readings_c[0], readings_c[-1]

    def follow(
        self,
        field: "array[float]",
        step_s: float,
        before_c: "Sequence[float]",
        after_c: "Sequence[float]",
        bounds_c: tuple[float, float] = (-1e30, 1e30),
    ) -> "tuple[array[float], Sequence[float]]":
        """The field after a step over which the readings changed so, and the drive."""
        step = self._step_of(step_s)
        low_c, high_c = bounds_c
        drive = [min(max(at_c, low_c), high_c) for at_c in self._drive(field, before_c, after_c)]
        return step.take(field, drive[0], drive[1]), drive

    def miss_k(self, field: "array[float]", on_food_c: "Sequence[float]") -> float:
        """How far the field is from the top's reading and the bottom's, of those that are given."""
        misses_k = [at_c - dot(place, field) for at_c, place in zip(on_food_c, self._places)]
        if misses_k and not self._on_tray:  # A sphere follows the mean of its two sensors.
            return abs(sum(misses_k)) / len(misses_k)
        return max([0.0] + [abs(each) for each in misses_k])

    def hold(
        self, field: "array[float]", step_s: float, drive: "Sequence[float]"
    ) -> "array[float]":
        return self._step_of(step_s).take(field, drive[0], drive[1])

    def _drive(
        self, field: "array[float]", before_c: "Sequence[float]", after_c: "Sequence[float]"
    ) -> tuple[float, float]:
        lowest_c = (before_c[-1] + after_c[-1]) / 2
        if self._sensors == "air":
            return lowest_c, lowest_c
        left, top_air, top_tray = self._responses[0]
        if len(after_c) == 1 or not self._on_tray:
            air_c = (sum(after_c) / len(after_c) - dot(left, field)) / (top_air + top_tray)
            return air_c, air_c
        top_k = after_c[0] - dot(left, field)
        if self._sensors == "top+tray":
            return (top_k - top_tray * lowest_c) / top_air, lowest_c
        left, bottom_air, bottom_tray = self._responses[1]
        bottom_k = after_c[1] - dot(left, field)
        determinant = top_air * bottom_tray - top_tray * bottom_air
        return (
            (top_k * bottom_tray - bottom_k * top_tray) / determinant,
            (bottom_k * top_air - top_k * bottom_air) / determinant,
        )

    def _step_of(self, step_s: float) -> Step:
        if step_s != self._step.step_s:
            self._prepare(step_s)
        return self._step

    def _prepare(self, step_s: float) -> None:
        """For each sensor: what is left there of the old field, and what air and tray add."""
        self._step: Step = self.body.step(step_s)
        self._responses = [
            (
                array("d", [weight * kept for weight, kept in zip(place, self._step.kept)]),
                dot(place, self._step.by_air),
                dot(place, self._step.by_tray),
            )
            for place in self._places
        ]
