"""How the food answers each simple heater, in the Laplace domain.

With the heater's radius a and s = a·√(p/α), a shape gives the food's temperature at the heater and
at the sensor, in units of flux·a/k. Equations are those of the MAFF report "Thermal Food Probe".
"""

import math

from shared_models.fields import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# The nodes are fixed, so each sum is smooth in s, as Stehfest's inversion needs.
_DISC_NODES = [
    (2 * math.sin(math.pi / 2 * v**3), (v * math.cos(math.pi / 2 * v**3)) ** 2)
    for v in [(node + 0.5) / 20 for node in range(20)]
]
_DISC_TOTAL = sum([weight for _, weight in _DISC_NODES])
_BESSEL_NODES = [
    (square, 0.007 * math.cosh(v) * math.exp(-square))
    for v, square in [(v / 40, (0.01 * math.sinh(v / 40)) ** 2) for v in range(7, 280, 14)]
]


class Shape:
    """A probe's geometry. `gap` is from heater to sensor, in radii; None if they are one."""

    def __init__(self, settings: Settings) -> None:
        self.kind: str = settings["kind"]
        self.radius_m: float = settings["radius"]
        self.gap: float | None = None
        self.area_m2 = math.pi * self.radius_m**2
        self.at_heater: Callable[[float], float] = disc_mean
        if self.kind == "plane":
            self.at_heater = plane
        elif self.kind == "sphere":
            self.at_heater, self.area_m2 = sphere, 4 * self.area_m2
        elif self.kind == "disc-centre":
            self.gap = (settings["depth"] or 0.0) / self.radius_m
        elif self.kind in ("needle", "two-needles"):
            self.at_heater, self.area_m2 = needle, 2 * math.pi * self.radius_m * settings["length"]
            self.gap = settings["spacing"] and settings["spacing"] / self.radius_m
        self.capacity_j_per_m2_k: float = (settings["capacity"] or 0.0) / self.area_m2
        self.at_sensor: Callable[[float, float], float] = (
            disc_axis if self.kind == "disc-centre" else beside_needle
        )


def plane(s: float) -> float:
    """A half-space heated over its whole face: 1/s (Eq. 9)."""
    return 1 / s


def sphere(s: float) -> float:
    """1/(1 + s) (Eq. 12)."""
    return 1 / (1 + s)


def disc_axis(s: float, depth: float) -> float:
    """Below the centre of a disc on an insulated surface, `depth` in radii (Eqs. 19 and 20)."""
    return (math.exp(-s * depth) - math.exp(-s * math.sqrt(1 + depth * depth))) / s


def disc_mean(s: float) -> float:
    """The same disc's mean, which the report leaves open. To 1e-4 for any s:

    ∫₀^∞ 2·J₁(x)²/(x·√(x² + s²)) dx = 4/(πs) · ∫₀^(π/2) (1 - exp(-2s·sin θ))·cos²θ dθ

    >>> round(disc_mean(1e-6) * 3 * math.pi / 8, 3)  # The steady mean is 8/(3π).
    1.0
    """
    lost = sum([weight * math.expm1(-s * chord) for chord, weight in _DISC_NODES])
    return -lost / (_DISC_TOTAL * s)


def needle(s: float) -> float:
    """A long cylinder: K₀(s)/(s·K₁(s)), which tends to the logarithm of Eq. 23."""
    k0, s_k1 = _scaled_bessels(s)
    return k0 / s_k1


def beside_needle(s: float, spacing: float) -> float:
    """The food `spacing` radii from that cylinder's axis: K₀(s·spacing)/(s·K₁(s))."""
    far, near = _scaled_bessels(s * spacing)[0], _scaled_bessels(s)[1]
    return math.exp(-s * (spacing - 1)) * far / near


def _scaled_bessels(s: float) -> tuple[float, float]:
    """eˢ·K₀(s) and s·eˢ·K₁(s), to 2e-5 for s > 1e-4.

    They are 2∫₀^∞ exp(-w²)·(1 or w² + s)/√(w² + 2s) dw, summed over w = 0.01·sinh v.
    """
    k0 = rest = 0.0
    for square, weight in _BESSEL_NODES:
        term = weight / math.sqrt(square + 2 * s)
        k0 += term
        rest += term * square
    return k0, rest + s * k0
