"""A pack's signal and fit, and a sketch of its inside. Loaded only when someone asks."""

from shared_models.freezer.result import Result
from shared_models.trace import DEPTHS, SIGNAL_V, Trace


def trace_of(result: Result, size_m: float | None) -> Trace | None:
    if result.fitted is None:
        return None
    times_s, levels_v, residuals_v = result.fitted
    surface_c, core_c, front_m = result.surface_c, result.core_c, result.front_depth_m
    if surface_c is None or core_c is None or not size_m:
        return Trace(SIGNAL_V, times_s, levels_v, residuals_v)
    # Only the two ends are estimated. Ice conducts in a straight line to a front, and a pack
    # that cools evenly is a parabola.
    radius_m = size_m / 2
    shares = [min(at * radius_m / front_m, 1.0) if front_m else at * (2 - at) for at in DEPTHS]
    inside_c = [surface_c + (core_c - surface_c) * share for share in shares]
    return Trace(SIGNAL_V, times_s, levels_v, residuals_v, radius_m, inside_c)
