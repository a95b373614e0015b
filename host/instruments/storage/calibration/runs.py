"""Mapping runs: one exposure of a food with thermocouples at named places."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from host.calibration.files import expecting, too_hot
from host.calibration.repeats import RunReadings
from host.instruments.storage import MAPPING_RUN, POINT
from host.reading import Log
from host.reading.numbers import Floats
from shared_models.errors import InputError, quoted
from shared_models.storage import Item, screening
from shared_models.storage.geometry import Geometry

Place = tuple[float, float, float]

MAX_POINTS = 100
_NEAR_M = 0.0006  # Names are rounded to the millimetre.
_LEAST_SAMPLES = 20
_MOST_SAMPLES = 1500  # More add time to the fit, and nothing to its result.
_LEAST_CHANGE_K = 3.0
_UNIFORM_K = 2.0
_SOME = 0.05  # A loose lead spoils a smaller share of the readings than this.


@dataclass(frozen=True)
class MappingRun:
    """`points_c` has a column for each of `places_m`, and `sensors_c` one for each sensor.

    A long run is thinned, so `logged` keeps every row of its points, to tell a copy of it by.
    """

    name: str
    times_s: Floats
    places_m: list[Place]
    points_c: Floats
    sensors_c: Floats
    exposure_c: float
    logged: RunReadings


def air_column(log: Log) -> str:
    return "ambient" if log.has("ambient") and not log.has("air") else "air"


def is_on_surface(geometry: Geometry, place_m: Place) -> bool:
    return _depth_m(geometry, place_m) < _NEAR_M


def read_run(log: Log, item: Item) -> MappingRun:
    path = log.path
    with expecting(MAPPING_RUN, log):
        places = _places(path, log.names(), item.geometry)
    log.require_time_unit()
    sensors = [_sensor_column(path, log, channel, places, item) for channel in item.channels]
    names = [*places, *sensors]
    times_s, *sound_c = log.sound(*map(log.temperature_c, names))
    times_s, columns = times_s - times_s[0], dict(zip(names, sound_c, strict=True))
    for name, values_c in columns.items():
        _screen(path, "air" if name == "ambient" else name, times_s, values_c)
    points_c = np.column_stack([columns[name] for name in places])
    _check_exposure(path, points_c, item)
    air = air_column(log)
    exposure_c = np.nanmedian(log.temperature_c(air) if log.has(air) else points_c[-1])
    stride = math.ceil(len(times_s) / _MOST_SAMPLES)
    return MappingRun(
        path.name,
        times_s[::stride],
        list(places.values()),
        points_c[::stride],
        np.column_stack([columns[name] for name in sensors])[::stride],
        float(exposure_c),
        RunReadings(path.name, times_s, {place: columns[name] for name, place in places.items()}),
    )


def _places(path: Path, headings: list[str], geometry: Geometry) -> dict[str, Place]:
    places = {}
    for found in filter(None, map(POINT.search, headings)):
        r_m, x_m, y_m, z_m = (float(mm or 0) / 1e3 for mm in found.groups())
        places[found[0]] = place_m = (r_m or x_m, y_m, z_m)
        if _depth_m(geometry, place_m) < -_NEAR_M:
            raise InputError(
                f"{path}: the point {quoted(found[0])} lies outside a {geometry}; "
                "check the size, and name points in mm from the centre of the bottom"
            )
    if len(places) > MAX_POINTS:
        raise InputError(f"{path} has more than the limit of {MAX_POINTS} points; leave some out")
    if all(is_on_surface(geometry, place_m) for place_m in places.values()):
        raise InputError(
            f"{path} has no point inside the food; name each column by its place in mm from "
            "the centre of the bottom, like r0_z20_c, or x10_y0_z20_c in a box"
        )
    return places


def _depth_m(geometry: Geometry, place_m: Place) -> float:
    outward = zip(geometry.across, geometry.outward_m(place_m), strict=True)
    sides_m = [reach_m - out_m for (_, reach_m), out_m in outward]
    return min([place_m[2], geometry.height_m - place_m[2], *sides_m])


def _sensor_column(path: Path, log: Log, channel: str, places: dict[str, Place], item: Item) -> str:
    if channel not in ("top", "bottom") or log.has(channel):
        return air_column(log) if channel == "air" else channel
    z_m = item.geometry.height_m if channel == "top" else 0.0
    for name, place_m in places.items():
        if math.dist(place_m, (0.0, 0.0, z_m)) < _NEAR_M:
            return name
    raise InputError(
        f"{path} has no column for the centre of the {channel}, r0_z{z_m * 1e3:.4g}_c; "
        "check the food's height, or name the sensors that you have with --sensors"
    )


def _screen(path: Path, name: str, times_s: Floats, values_c: Floats) -> None:
    if np.mean(values_c > screening.READINGS_C[1]) > _SOME:
        raise InputError(too_hot(path, f"sensor {name}", values_c.max(), "stored food can be"))
    last_c: list[float] = []
    steps_s = np.diff(times_s, prepend=0.0).tolist()
    for time_s, step_s, value_c in zip(times_s, steps_s, values_c.tolist(), strict=True):
        if fault := screening.fault([name], [value_c], last_c, step_s):
            raise InputError(f"{path}, at {time_s:g} s: {fault} Delete that line, or the column.")
        last_c = [value_c]


def _check_exposure(path: Path, points_c: Floats, item: Item) -> None:
    if len(points_c) < _LEAST_SAMPLES or np.ptp(points_c, axis=0).max() < _LEAST_CHANGE_K:
        raise InputError(
            f"{path} shows too little: a run needs {_LEAST_SAMPLES} samples or more, in which the "
            f"food warms or cools by at least {_LEAST_CHANGE_K:g} K"
        )
    if points_c.min() < item.freezing_c:
        raise InputError(
            f"{path} goes down to {points_c.min():.1f} °C, below the freezing point of "
            f"{item.freezing_c:.1f} °C; ice is not modelled, so map the food unfrozen"
        )
    if np.ptp(points_c[0]) > _UNIFORM_K:
        raise InputError(
            f"{path} starts with points {np.ptp(points_c[0]):.1f} K apart; let the food settle "
            f"to within {_UNIFORM_K:g} K, start logging before it is exposed, and check that no "
            "column is in °F"
        )
