"""A thermal camera over the simulated conveyor, with a real one's flaws."""

import math
import random
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from hardware.interfaces import Clock, Frame, SensorError
from hardware.simulated.conveyor import Conveyor, TrueItem
from shared_models.units import ZERO_C_K

_PATIENCE_S = 1.0
# A disc of radius 1 in 16 strips: the middle of each, and half its length.
_DISC = [(sine / 16, math.sqrt(1 - (sine / 16) ** 2)) for sine in range(-15, 16, 2)]
_SPARE_NOISE = 16_384
_REFRACTIVE_INDEX = 1.33


class Optics(NamedTuple):
    """The camera and its place. Items move toward higher columns.

    `oven_distance_m` runs from the oven's exit to the outer edge of column 0, and an item's
    `across_m` from the outer edge of row 0.
    """

    pixel_m: float
    oven_distance_m: float
    rows: int = 24
    columns: int = 32
    fps: float = 8.0
    blur_pixels: float = 0.4  # Standard deviation of the lens's spot.
    noise_k: float = 0.15
    offsets_k: float = 0.0  # Standard deviation of the pixels' fixed errors.
    dead_pixels: Sequence[int] = ()  # As row * columns + column.
    dead_c: float = math.nan  # What those read.
    emissivity: float = 0.95  # The food's. The camera itself is set to 1.
    reflected_c: float = 20.0
    belt_c: float = 25.0  # As the camera sees it.
    softening: float = 0.0  # By what share that spot is wider at the first and last columns.
    skirt: float = 0.0  # The share of the light that falls in a second, wider spot.
    skirt_pixels: float = 2.0
    defocus_pixels: float = 0.0  # The radius of an even disc that smears each spot.
    sideways: float = 0.0  # How many rows an item drifts for each column.
    dim_sides: bool = False  # Whether a cylinder glows less where it curves away.


class Hand(NamedTuple):
    """An arm that reaches in over row 0, as far as `reach_m`, at `along_m` from column 0."""

    start_s: float
    end_s: float
    along_m: float
    reach_m: float
    width_m: float = 0.08
    temperature_c: float = 33.0


class Steam(NamedTuple):
    """Drifting wisps over the whole picture, which hide up to `opacity` of what is under them."""

    start_s: float
    end_s: float
    opacity: float = 0.4
    temperature_c: float = 40.0


class Shutter(NamedTuple):
    """The picture freezes, and every later reading is `step_k` higher."""

    start_s: float
    end_s: float
    step_k: float = 1.0


class Dropout(NamedTuple):
    """No frame arrives."""

    start_s: float
    end_s: float


Disturbance = Hand | Steam | Shutter | Dropout


class SimulatedCamera:
    """Pixels mix in radiance, taken as T⁴: seen⁴ = ε food⁴ + (1 - ε) reflected⁴.

    In place of a conveyor, it takes a function from the time to each pixel's radiance.
    """

    def __init__(
        self,
        conveyor: Conveyor | Callable[[float], list[float]],
        clock: Clock,
        optics: Optics,
        disturbances: Iterable[Disturbance] = (),
        seed: int = 0,
    ) -> None:
        self.rows = optics.rows
        self.columns = optics.columns
        self._conveyor = conveyor
        self._clock = clock
        self._optics = optics
        self._disturbances = list(disturbances)
        self._chance = random.Random(seed)
        count = optics.rows * optics.columns
        self.offsets_k = [self._chance.gauss(0, optics.offsets_k) for _ in range(count)]
        self._start_s = clock.monotonic_s()
        self._index = -1
        self._last_c: list[float] = []

    def read(self) -> Frame:
        give_up_s = self._clock.monotonic_s() + _PATIENCE_S
        while True:
            time_s = self._wait_for_frame()
            active = [each for each in self._disturbances if each.start_s <= time_s < each.end_s]
            if not any(isinstance(each, Dropout) for each in active):
                break
            if time_s >= give_up_s:
                raise SensorError("the camera sends no frames")
        if not (self._last_c and any(isinstance(each, Shutter) for each in active)):
            self._last_c = self._readings_c(self._scene(time_s, active), time_s)
        return Frame(time_s, list(self._last_c))

    def close(self) -> None:
        """There is nothing to release."""

    @cached_property
    def _noise_k(self) -> "array[float]":
        """Each frame takes a random slice of this, which is far quicker than fresh draws."""
        count = self.rows * self.columns + _SPARE_NOISE
        return array("d", (self._chance.gauss(0, self._optics.noise_k) for _ in range(count)))

    def _wait_for_frame(self) -> float:
        """A slow reader misses frames, as it would on a real camera."""
        now_s = self._clock.monotonic_s()
        self._index = max(self._index + 1, int((now_s - self._start_s) * self._optics.fps))
        time_s = self._start_s + self._index / self._optics.fps
        self._clock.sleep(time_s - now_s)
        return time_s

    def _scene(self, time_s: float, active: Sequence[Disturbance]) -> list[float]:
        seen = self._conveyor
        scene = self._belt(seen, time_s) if isinstance(seen, Conveyor) else seen(time_s)
        for each in active:
            if isinstance(each, Hand):
                self._draw_hand(scene, each)
            elif isinstance(each, Steam):
                self._draw_steam(scene, each, time_s)
        return scene

    def _belt(self, conveyor: Conveyor, time_s: float) -> list[float]:
        optics = self._optics
        scene = [_radiance(optics.belt_c)] * (self.rows * self.columns)
        for item in conveyor.items(time_s):
            self._draw_item(scene, conveyor, item, time_s, 1 - optics.skirt, optics.blur_pixels)
            if optics.skirt:
                self._draw_item(scene, conveyor, item, time_s, optics.skirt, optics.skirt_pixels)
        return scene

    def _draw_item(
        self,
        scene: list[float],
        conveyor: Conveyor,
        item: TrueItem,
        time_s: float,
        light: float,
        blur: float,
    ) -> None:
        optics = self._optics
        middle_m = conveyor.middle_m(item, time_s) - optics.oven_distance_m
        across_m = item.across_m + optics.sideways * middle_m
        off_axis = 2 * middle_m / optics.pixel_m / self.columns - 1
        blur *= 1 + optics.softening * min(off_axis**2, 1.0)
        strips = _strips(item, conveyor.product.shape, optics.dim_sides)
        for offset_m, width_m, length_m, dimming in strips:
            columns = self._cover(middle_m, length_m, self.columns, blur)
            if not columns:
                continue
            emissivity = dimming * optics.emissivity
            floor = (1 - emissivity) * _radiance(optics.reflected_c) - _radiance(optics.belt_c)
            ahead_m = [(column + 0.5) * optics.pixel_m - middle_m for column, _ in columns]
            on_item_m = [max(-length_m / 2, min(part, length_m / 2)) for part in ahead_m]
            surfaces_c = conveyor.surfaces_c(item, time_s, on_item_m)
            glows = [
                (column, light * share * (emissivity * _radiance(surface_c) + floor))
                for (column, share), surface_c in zip(columns, surfaces_c, strict=True)
            ]
            for row, share in self._cover(across_m + offset_m, width_m, self.rows, blur):
                for column, glow in glows:
                    scene[row * self.columns + column] += share * glow

    def _draw_hand(self, scene: list[float], hand: Hand) -> None:
        skin, blur = _radiance(hand.temperature_c), self._optics.blur_pixels
        columns = self._cover(hand.along_m, hand.width_m, self.columns, blur)
        for row, row_share in self._cover(0.0, 2 * hand.reach_m, self.rows, blur):
            for column, share in columns:
                index = row * self.columns + column
                scene[index] += row_share * share * (skin - scene[index])

    def _draw_steam(self, scene: list[float], steam: Steam, time_s: float) -> None:
        vapour = _radiance(steam.temperature_c)
        for index, behind in enumerate(scene):
            row, column = divmod(index, self.columns)
            phase = 5 * row / self.rows + 7 * column / self.columns + 3 * time_s
            scene[index] += steam.opacity * (1 + math.sin(phase)) / 2 * (vapour - behind)

    def _cover(
        self, middle_m: float, extent_m: float, count: int, blur: float
    ) -> list[tuple[int, float]]:
        """Along one axis: the pixels that a blurred band touches, and its share of each."""
        blur, defocus = max(blur, 1e-6), self._optics.defocus_pixels
        low = (middle_m - extent_m / 2) / self._optics.pixel_m
        high = low + extent_m / self._optics.pixel_m
        spread = 4 * blur + defocus
        touched = range(max(int(low - spread), 0), min(math.ceil(high + spread), count))
        return [
            (i, _smeared(i - low, blur, defocus) - _smeared(i - high, blur, defocus))
            for i in touched
        ]

    def _readings_c(self, scene: list[float], time_s: float) -> list[float]:
        shift_k = -ZERO_C_K + sum(
            each.step_k
            for each in self._disturbances
            if isinstance(each, Shutter) and each.end_s <= time_s
        )
        noise_k, start = self._noise_k, self._chance.randrange(_SPARE_NOISE)
        errors = zip(scene, self.offsets_k, noise_k[start : start + len(scene)], strict=True)
        pixels_c = [seen**0.25 + shift_k + offset + noise for seen, offset, noise in errors]
        for index in self._optics.dead_pixels:
            pixels_c[index] = self._optics.dead_c
        return pixels_c


def _radiance(temperature_c: float) -> float:
    return (temperature_c + ZERO_C_K) ** 4


def _strips(item: TrueItem, shape: str, dim: bool) -> Iterator[tuple[float, float, float, float]]:
    """The outline as rectangles: offset across, width, length and share of the emissivity."""
    width_m = item.width_m or item.size_m
    if shape != "sphere" and not dim:
        yield 0.0, width_m, item.length_m, 1.0
        return
    for sine, cosine in _DISC:
        length_m = item.length_m * (cosine if shape == "sphere" else 1.0)
        dimming = _smooth_emissivity(cosine) / _smooth_emissivity(1.0) if dim else 1.0
        yield sine * width_m / 2, width_m / len(_DISC), length_m, dimming


def _smooth_emissivity(cosine: float) -> float:
    """Of a glossy surface seen at this cosine from its normal, by Fresnel's equations."""
    square = _REFRACTIVE_INDEX**2
    inside = math.sqrt(square - 1 + cosine**2)
    return 1 - sum(((x - inside) / (x + inside)) ** 2 for x in (cosine, square * cosine)) / 2


def _smeared(start: float, blur: float, radius: float) -> float:
    """`_beyond`, averaged over a disc."""
    if not radius:
        return _beyond(start, blur)
    total = sum(chord * _beyond(start + radius * sine, blur) for sine, chord in _DISC)
    return total / sum(chord for _, chord in _DISC)


def _beyond(start: float, blur: float) -> float:
    """The share of a pixel from `start` to `start` + 1 that lies past a blurred edge at 0."""
    if abs(start + 0.5) > 0.5 + 5 * blur:
        return float(start > 0)
    return blur * (_ramp((start + 1) / blur) - _ramp(start / blur))


def _ramp(z: float) -> float:
    """The integral of the normal distribution function: z Φ(z) + φ(z)."""
    return z * (1 + math.erf(z / math.sqrt(2))) / 2 + math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
