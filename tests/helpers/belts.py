"""Scenes on the simulated conveyor, for the station's tests and benchmark."""

from contextlib import suppress

from edge.cooling.belt import Belt, read_view
from hardware.interfaces import SensorError
from hardware.simulated.camera import Optics, SimulatedCamera
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.conveyor import Conveyor, Motion, TrueItem
from hardware.simulated.cooling import Product
from shared_models.cooling import Estimator, read_line

SIZE_M = 0.0368
SPEED_M_PER_S = 0.008
PRODUCT = Product("cylinder", SIZE_M, 0.42, 1050.0, 3400.0, 18.0, 16.2, oven_c=107.0)
LINE = {
    "conductivity": 0.42,
    "density": 1050,
    "specific_heat": 3400,
    "shape": "cylinder",
    "size": SIZE_M,
    "ambient": 18,
    "h": 16.2,
    "oven": 107,
    "limit": 71,
    "h_u95": "2%",
    "size_u95": "0.5mm",
    "sensor_u95": 0.3,
    "lag_u95": 0.1,
}
COARSE = Optics(0.01, 0.05, fps=4.0, emissivity=1.0, offsets_k=0.05)
FINE = COARSE._replace(pixel_m=0.002, rows=120, columns=160, blur_pixels=0.7, noise_k=0.05)


def sausage(across_m, left_oven_s, core_c, length_m=0.09, size_m=SIZE_M, **more):
    return TrueItem(across_m, left_oven_s, length_m, size_m, core_c, **more)


def film(items, duration_s, optics=COARSE, events=(), motion=None, shape="cylinder", seed=0):
    clock = SimulatedClock()
    conveyor = Conveyor(PRODUCT._replace(shape=shape), motion or Motion(SPEED_M_PER_S), items)
    camera = SimulatedCamera(conveyor, clock, optics, events, seed)
    frames = []
    while clock.monotonic_s() < duration_s:
        with suppress(SensorError):
            frames.append(camera.read())
    return frames


def belt_for(optics=COARSE, line=None, **view):
    table = {
        "pixel": optics.pixel_m,
        "belt_speed": SPEED_M_PER_S,
        "oven_distance": optics.oven_distance_m,
    }
    estimator = Estimator(read_line(LINE | (line or {})))
    return Belt(read_view(table | view), estimator, optics.rows, optics.columns)


def replay(belt, frames):
    return [item for frame in frames for item in belt.see(frame)] + belt.finish()
