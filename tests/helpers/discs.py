"""A heated disc on a food's flat face, by axisymmetric finite volumes."""

import numpy as np
from scipy import sparse
from scipy.interpolate import CubicSpline

from host.instruments.probe.simulator import Response, decaying_modes

_CELLS = 28  # From the rim inward, from the rim outward, and from the face down.
_FINE_M = 3e-5  # Within this of the rim or the face, cells are even. Beyond, they grow.
_LEAST_CAPACITY_J_PER_M2_K = 1e-3


def disc_rise(body, power_w, depth_m=None, spreading_w_per_k=0.0):
    """Against time: the disc's mean, or with `depth_m` its centre (0) or the food below that.

    `body` is a `HeaterInFood`. The disc is insulated behind, as is the face around it, and conducts
    sideways by `spreading_w_per_k`, its conductivity times its thickness.
    """
    coarse, fine = (_solve(body, depth_m, spreading_w_per_k, n * _CELLS) for n in (1, 2))
    # The error goes as the square of a cell's size, so Richardson's rule takes it out.
    return lambda t: float(4 * fine.rise_k(t, power_w) - coarse.rise_k(t, power_w)) / 3


def _solve(body, depth_m, spreading_w_per_k, cells):
    radius_m, k = body.radius_m, body.conductivity_w_per_m_k
    z_m = _graded(body.reach_m, cells)
    r_m = np.concatenate([radius_m - _graded(radius_m, cells)[:0:-1], radius_m + z_m])
    rings_m2, depths_m = np.pi * np.diff(r_m**2), _middles(z_m)
    film = np.where(r_m[1:] <= radius_m, 1.0, 0.0)
    # Layer 0 is the disc. Beyond its rim that layer is only the food's face.
    sideways = np.column_stack(
        [spreading_w_per_k * film, np.tile(k * np.diff(z_m), (len(film), 1))]
    )
    sideways[:-1, 0] *= film[1:]
    sideways *= (2 * np.pi * r_m[1:] / np.diff([*_middles(r_m), r_m[-1]]))[:, None]
    resistances = np.tile(np.diff([0.0, *depths_m, z_m[-1]]) / k, (len(film), 1))
    resistances[:, 0] += body.contact_m2k_per_w
    stored = np.tile([0.0, *np.diff(z_m) * body.heat_capacity_j_per_m3_k], (len(film), 1))
    stored[:, 0] = body.capacity_j_per_m2_k * film + _LEAST_CAPACITY_J_PER_M2_K
    source, sensor = np.zeros_like(stored), np.zeros_like(stored)
    source[:, 0] = film * rings_m2 / (np.pi * radius_m**2)
    if depth_m is None:
        sensor = source
    else:
        sensor[0] = CubicSpline([0.0, *depths_m], np.eye(cells + 1))(depth_m)
    rates_per_s, modes = decaying_modes(
        _conductances(sideways, rings_m2[:, None] / resistances),
        (stored * rings_m2[:, None]).ravel(),
        source.ravel(),
    )
    return Response(rates_per_s, (modes @ sensor.ravel()) * (modes @ source.ravel()) / rates_per_s)


def _graded(length_m, cells):
    faces_m = _FINE_M * np.sinh(np.linspace(0, np.arcsinh(length_m / _FINE_M), cells + 1))
    return np.append(faces_m[:-1], length_m)


def _middles(faces_m):
    return (faces_m[1:] + faces_m[:-1]) / 2


def _conductances(outward, downward):
    """Each cell is joined to the next ring and the next layer; the last ones, to a cold wall."""
    rings, layers = outward.shape
    across, down = (sparse.eye_array(n) - sparse.eye_array(n, k=1) for n in (rings, layers))
    steps = (
        sparse.kron(across, sparse.eye_array(layers)),
        sparse.kron(sparse.eye_array(rings), down),
    )
    pairs = zip(steps, (outward, downward), strict=True)
    return sparse.csc_array(sum(step.T @ sparse.diags_array(g.ravel()) @ step for step, g in pairs))
