"""Packs of any shape, frozen until their core is at a chosen temperature."""

import numpy as np
from scipy.integrate import solve_ivp

from hardware.simulated.slab import Slab
from shared_models.freezer.settings import DIMENSIONS

_INITIAL_C = 5.0
_LONGEST_S = 1e6
_TABLED_C = np.concatenate([-np.geomspace(60, 0.3, 2000), [0.0, 10.0]])


def frozen_pack(material, shape, size_m, air_c, h_w_per_m2_k, core_c):
    """A `Slab` that holds the pack's profile, for the sensor to be pressed on, and the time taken.

    The bench's own slab has no round shapes, and cannot stop at a temperature. This solves the
    same finite volumes in enthalpy by the method of lines, from the centre outward.
    """
    pack, power = Slab(material, size_m, _INITIAL_C), DIMENSIONS[shape]
    nodes_m, gap_m = np.linspace(0, size_m / 2, len(pack.profile_c), retstep=True)
    faces_m = np.concatenate([[0], nodes_m[1:] - gap_m / 2, [size_m / 2]])
    areas, volumes = faces_m ** (power - 1), np.diff(faces_m**power) / power
    heats = np.array([material.enthalpy_j_per_m3(at_c) for at_c in _TABLED_C])
    conductivities = np.array([material.conductivity_w_per_m_k(at_c) for at_c in _TABLED_C])

    def warming(_, heat):
        now_c, k = np.interp(heat, heats, _TABLED_C), np.interp(heat, heats, conductivities)
        inward = np.zeros(len(faces_m))
        inward[1:-1] = (k[1:] + k[:-1]) * (now_c[1:] - now_c[:-1]) / (2 * gap_m)
        inward[-1] = h_w_per_m2_k * (air_c - now_c[-1])
        inward *= areas
        return (inward[1:] - inward[:-1]) / volumes

    def is_done(_, heat):
        return heat[0] - material.enthalpy_j_per_m3(core_c)

    is_done.terminal = True
    start = np.full(len(nodes_m), material.enthalpy_j_per_m3(_INITIAL_C))
    solved = solve_ivp(
        warming, (0, _LONGEST_S), start, "LSODA", events=is_done, atol=1e5, lband=1, uband=1
    )
    pack.profile_c = np.interp(solved.y[::-1, -1], heats, _TABLED_C).tolist()
    loss_w_per_m2 = h_w_per_m2_k * (pack.surface_c - air_c)
    pack.slope_k_per_m = loss_w_per_m2 / material.conductivity_w_per_m_k(pack.surface_c)
    return pack, float(solved.t[-1])
