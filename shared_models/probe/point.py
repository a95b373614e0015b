"""The point probe."""

from shared_models.probe import screening
from shared_models.probe.point_paper import straight_line
from shared_models.probe.result import Result
from shared_models.probe.settings import Probe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_PUBLISHED_RADIUS_M = 2.1974e-3


def measure(
    probe: Probe, times_s: "Sequence[float]", rise_k: "Sequence[float]", result: Result
) -> None:
    span = screening.heated_span(times_s, probe.heating_s)
    noise_k = screening.noise_k(rise_k)
    line = straight_line(probe.settings["reduction"], times_s, rise_k, span, noise_k)
    result.reasons.append("The published method gives no interval.")
    if line:
        conductivity, diffusivity = line.properties(result.power_w, _PUBLISHED_RADIUS_M)
        result.report("conductivity", conductivity)
        result.report("diffusivity", diffusivity)
