"""A probe's curve and fit, and how far its heat has spread."""

import math

from shared_models.numerics.stehfest import nodes
from shared_models.probe.calibration import Calibration
from shared_models.probe.settings import Probe
from shared_models.probe.simple_shapes import beside_needle, disc_axis
from shared_models.trace import DEPTHS, MAX_POINTS, RISE_K, Trace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    # The times, the rise and its residuals, and then how long the heater was on.
    Fitted = tuple[Sequence[float], Sequence[float], Sequence[float], float]

_REACH = 2.0  # In √(αt).


def trace_of(probe: Probe, power_w: float, values: dict[str, float], fitted: "Fitted") -> Trace:
    times_s, rise_k, misses_k, heating_s = fitted
    stride = len(times_s) // MAX_POINTS + 1
    curve = [list(series)[::stride] for series in (times_s, rise_k, misses_k)]
    conductivity, diffusivity = values.get("conductivity"), values.get("diffusivity")
    radius_m = probe.settings["radius"] or _point_radius_m(probe)
    if not (conductivity and diffusivity and radius_m):
        return Trace(RISE_K, curve[0], curve[1], curve[2])
    fourier = diffusivity * heating_s / radius_m**2
    reach = _REACH * math.sqrt(fourier)
    scale_k = power_w / (math.pi * radius_m * conductivity)
    inside_k = [scale_k * _rise(probe, fourier, reach * depth) for depth in DEPTHS]
    return Trace(RISE_K, curve[0], curve[1], curve[2], reach * radius_m, inside_k)


def _point_radius_m(probe: Probe) -> float:
    radius_m: float = (probe.calibration or Calibration.published()).values["slope_radius_m"]
    return radius_m


def _rise(probe: Probe, fourier: float, gap: float) -> float:
    """In P/(πak), at `gap` radii from an ideal heater. A point probe counts as a sphere.

    Source: Carslaw and Jaeger, sections 2.9 (plane) and 9.10 (sphere).
    """
    total = 0.0
    for p, weight in nodes(fourier):
        s = math.sqrt(p)
        if probe.kind == "plane":
            answer = math.exp(-s * gap) / s
        elif probe.kind in ("disc", "disc-centre"):
            answer = disc_axis(s, gap)
        elif probe.kind in ("needle", "two-needles"):
            ends = probe.settings["radius"] / (2 * probe.settings["length"])
            answer = ends * beside_needle(s, 1 + gap)
        else:
            answer = math.exp(-s * gap) / (4 * (1 + gap) * (1 + s))
        total += weight * answer / p
    return total
