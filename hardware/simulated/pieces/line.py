"""A cooking line of 3-D pieces, as a `[simulation]` table with a `piece` describes it."""

import math
import random
from collections import deque
from collections.abc import Iterable, Mapping
from functools import cached_property

from hardware.interfaces import Clock, Frame
from hardware.simulated.camera import Disturbance, SimulatedCamera
from hardware.simulated.conveyor import Carrier, Motion, SimulatedEncoder, SimulatedGate
from hardware.simulated.line import MAX_ITEMS_ON_BELT, optics_of
from hardware.simulated.pieces.loading import Loader
from hardware.simulated.pieces.piece import LONGEST_DELAY_S, TruePiece
from hardware.simulated.pieces.scene import SQUARES, Scene
from hardware.simulated.pieces.settings import FIELDS, Production, changed, read_production
from shared_models.errors import InputError
from shared_models.fields import Settings

_REMEMBERED = 4000  # A line remembers this many pieces.
_LONGEST_PIECE_M = 0.5
_REACH_M = 0.1  # A place names a piece only if that piece's middle is this near.
_THERMOCOUPLE_NOISE_K = 0.03


class PieceLine:
    """The world that a simulated camera and its gates share.

    The belt starts empty, and its first piece is about to come into view. `length_m` runs from the
    oven to the last gate.
    """

    def __init__(
        self,
        table: Mapping[str, object],
        clock: Clock,
        pixel_m: float,
        oven_distance_m: float,
        speed_m_per_s: float,
        length_m: float = 0.0,
        prefix: str = "simulation.",
    ) -> None:
        self._table, self._prefix, self._clock = dict(table), prefix, clock
        self._world = world = Settings(table, FIELDS, prefix)
        if speed_m_per_s <= 0:
            raise InputError(f"{world.label('piece')} needs a moving belt; give the belt a speed")
        self._reached_c = world["reached"]
        self.optics = optics_of(world, pixel_m, oven_distance_m)
        self._length_m = max(length_m, oven_distance_m + world["columns"] * pixel_m)
        self.production = self._production(world)
        self.motion = Motion(speed_m_per_s)
        start_m = self.motion.travel_m(clock.monotonic_s()) - oven_distance_m + pixel_m
        rows = world["rows"] * SQUARES
        self._loader = Loader(self.motion, pixel_m / SQUARES, rows, start_m, world["seed"])
        self._laid: deque[TruePiece] = deque(maxlen=_REMEMBERED)
        self.gates: list[SimulatedGate[TruePiece]] = []

    def change(self, **changes: object) -> None:
        """Give keys of the table new values, as in `change(oven="160C")`. `None` is the default.

        The next piece to leave the oven is already made; those after it follow the change. The
        time in the oven stays, unless `piece`, `scale`, `reached` or `cook_time` is given.
        """
        table = changed(self._table, changes, self.production.recipe.cook_s, self._reached_c)
        world = Settings(table, FIELDS, self._prefix)
        self.production, self._table = self._production(world), table
        self._reached_c = world["reached"] if "reached" in changes else self._reached_c

    def pieces(self) -> list[TruePiece]:
        """The latest pieces, in the order of their heads. The last is still in the oven."""
        return list(self._laid)

    def nearest(self, across_m: float, left_oven_s: float) -> TruePiece | None:
        """The piece whose middle is nearest to that place on the belt, if any is near."""
        speed_m_per_s = self.motion.speed_m_per_s

        def apart_m(piece: TruePiece) -> float:
            along_m = speed_m_per_s * (piece.left_oven_s - left_oven_s)
            return math.hypot(along_m, piece.across_m - across_m)

        piece = min(self.pieces(), key=apart_m, default=None)
        return piece if piece and apart_m(piece) <= _REACH_M else None

    def probe_c(self, across_m: float, left_oven_s: float, delay_s: float) -> float | None:
        """What a hand probe reads in the nearest piece, whether or not that delay has passed."""
        piece = self.nearest(across_m, left_oven_s)
        return piece.probe_c(delay_s) if piece else None

    def camera(self, disturbances: Iterable[Disturbance] = ()) -> SimulatedCamera:
        scene = Scene(self.optics, self.motion, self._world["belt"])

        def radiance(time_s: float) -> list[float]:
            pixels: list[float] = (
                scene.radiance(self._carrier.items(time_s), time_s).ravel().tolist()
            )
            return pixels

        seed = self._world["seed"]
        return SimulatedCamera(radiance, self._clock, self.optics, disturbances, seed)

    def encoder(self) -> SimulatedEncoder:
        return SimulatedEncoder(self.motion, self._clock)

    def gate(self, distance_m: float, span_m: tuple[float, float]) -> SimulatedGate[TruePiece]:
        self.gates.append(SimulatedGate(self._carrier, self._clock, distance_m, span_m))
        return self.gates[-1]

    def bench(self) -> "PieceBench":
        return PieceBench(self, self._clock)

    def lay(self) -> TruePiece:
        """Make the next piece. A running line does this itself; it is for recording a run."""
        self._laid.append(self._loader.lay(self.production))
        return self._laid[-1]

    @cached_property
    def _carrier(self) -> Carrier[TruePiece]:
        return Carrier(self.motion, iter(self.lay, None), self._length_m + _LONGEST_PIECE_M)

    def _production(self, world: Settings) -> Production:
        production = read_production(world, self.optics.pixel_m)
        pitch_m = production.recipe.kind.width_m + production.gap_m
        if production.lanes * self._length_m / pitch_m > MAX_ITEMS_ON_BELT:
            raise InputError(
                f"{world.label('gap')}: the belt would hold over {MAX_ITEMS_ON_BELT} pieces; "
                "make it larger"
            )
        return production


class PieceBench:
    """Both the camera and the `[core]` thermocouple, which reads the room unless in a piece."""

    def __init__(self, line: PieceLine, clock: Clock) -> None:
        self._line = line
        self._clock = clock
        self._camera = line.camera()
        self.rows, self.columns = self._camera.rows, self._camera.columns
        self._chance = random.Random(0)
        self._piece: TruePiece | None = None

    def pierce(self, piece: TruePiece | None) -> None:
        """Put the thermocouple at a piece's cold spot, or take it out."""
        self._piece = piece

    def point(self, piece: tuple[float, float] | None) -> None:
        """Probe the piece at this `across_m` and `left_oven_s`, as a station asks."""
        self.pierce(self._line.nearest(*piece) if piece else None)

    def call(self, wanted: bool) -> None:
        """Nobody lays a still piece under this line's camera."""

    def read(self) -> Frame:
        return self._camera.read()

    def read_c(self) -> float:
        true_c = self._line.production.recipe.room.temperature_c
        if piece := self._piece:
            age_s = self._clock.monotonic_s() - piece.left_oven_s
            true_c = piece.reached_c(min(max(age_s, 0.0), LONGEST_DELAY_S))
        return true_c + self._chance.gauss(0, _THERMOCOUPLE_NOISE_K)

    def close(self) -> None:
        self._camera.close()
