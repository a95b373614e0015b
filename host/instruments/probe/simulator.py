"""The composite point probe in its sample holder, by axisymmetric finite volumes.

The cells obey C·dT/dt = −K·T + q (Eqs. 1 to 16 of Voudouris and Hayakawa, 1994). Where the paper
steps through time, this finds the few decaying modes that the heater excites, which give the
rise at any time at once.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, sparse
from scipy.interpolate import make_interp_spline
from scipy.sparse.linalg import splu

from host.instruments.probe.design import Design, Material
from host.instruments.probe.grid import BATH, FILLER, FOOD, HEATER, PARTS, ROD, Grid
from host.reading.numbers import Floats

_MODES = 32
_CENTRAL_RATE_PER_S = 0.1  # The modes are most exact for times near its inverse.


class Response:
    """The sensor's rise for each watt, Σ aᵢ·(1 − exp(−λᵢt))."""

    def __init__(self, rates_per_s: Floats, shares_k_per_w: Floats) -> None:
        self._rates_per_s = rates_per_s
        self._shares_k_per_w = shares_k_per_w

    def rise_k(self, times_s: ArrayLike, power_w: float, heating_s: float = np.inf) -> Floats:
        """The rise at `times_s`, with the heater on from 0 to `heating_s`."""
        times = np.asarray(times_s, float)
        return power_w * (self._step(times) - self._step(times - heating_s))

    def _step(self, ages_s: Floats) -> Floats:
        exponents = np.multiply.outer(np.maximum(ages_s, 0.0), self._rates_per_s)
        rises: Floats = -np.expm1(-exponents) @ self._shares_k_per_w
        return rises


class Simulator:
    """Simulates one design in any food."""

    def __init__(self, design: Design, fineness: float = 1.0) -> None:
        self.design = design
        self._grid = grid = Grid(design, fineness)
        self._solid = (grid.parts != BATH).ravel()
        heated = grid.volumes_m3 * (grid.parts == HEATER)
        self._source = (heated / heated.sum()).ravel()[self._solid]
        # The axis' cells are numbered first. The rise is smooth along it only within one part.
        solid = grid.parts[0] != BATH
        part = grid.parts[0, np.searchsorted(grid.z_m, design.sensor_m) - 1]
        self._near_sensor = np.flatnonzero(grid.parts[0, solid] == part)
        self._near_sensor_m = grid.middle_z_m[solid][self._near_sensor]

    def response(self, food: Material, contact_m2k_per_w: float) -> Response:
        """The response in `food`, behind this contact resistance (1/h⁶⁴, sheath included)."""
        return self.responses(food, contact_m2k_per_w, [self.design.sensor_m])[0]

    def responses(
        self, food: Material, contact_m2k_per_w: float, sensors_m: Iterable[float]
    ) -> list[Response]:
        """The responses of sensors at several places on the axis, for the cost of one."""
        known = {"bath": Material(np.inf, 0.0), "food": food, **self.design.materials}
        conductivities, capacities = np.array([known[name] for name in PARTS]).T
        grid = self._grid
        capacities_j_per_k = (capacities[grid.parts] * grid.volumes_m3).ravel()[self._solid]
        conductances = self._conductances(conductivities[grid.parts], contact_m2k_per_w)
        rates_per_s, modes = decaying_modes(conductances, capacities_j_per_k, self._source)
        cells = self._near_sensor
        steady_k_per_w = modes[:, cells].T * np.einsum("mc,c", modes, self._source) / rates_per_s
        along_axis = make_interp_spline(self._near_sensor_m, steady_k_per_w, min(3, len(cells) - 1))
        return [Response(rates_per_s, along_axis(sensor_m)) for sensor_m in sensors_m]

    def _conductances(self, conductivities: Floats, contact_m2k_per_w: float) -> sparse.csc_array:
        """K: neighbours are joined through two half cells and a contact, in series."""
        grid, parts = self._grid, self._grid.parts
        contacts = self._contacts_m2k_per_w(contact_m2k_per_w)
        faces_m, middles_m = grid.r_m[1:-1, None], grid.middle_r_m[:, None]
        outward = (2 * np.pi * np.diff(grid.z_m)) / (
            np.log(faces_m / middles_m[:-1]) / conductivities[:-1]
            + np.log(middles_m[1:] / faces_m) / conductivities[1:]
            + contacts[parts[:-1], parts[1:]] / faces_m
        )
        halves = np.diff(grid.z_m) / 2 / conductivities
        upward = grid.rings_m2[:, None] / (
            halves[:, :-1] + halves[:, 1:] + contacts[parts[:, :-1], parts[:, 1:]]
        )
        cells = np.arange(parts.size).reshape(parts.shape)
        pairs = np.append(cells[:-1], cells[:, :-1]), np.append(cells[1:], cells[:, 1:])
        links = sparse.csr_array((np.append(outward, upward), pairs), (parts.size, parts.size))
        links = links + links.T
        whole = sparse.csr_array(sparse.diags(links.sum(axis=1)) - links)
        return sparse.csc_array(whole[self._solid][:, self._solid])

    def _contacts_m2k_per_w(self, contact_m2k_per_w: float) -> Floats:
        contacts = (1 - np.eye(len(PARTS))) / self.design.inner_contact_w_per_m2_k
        contacts[BATH, :] = contacts[:, BATH] = 1 / self.design.bath_h_w_per_m2_k
        for part in (FILLER, ROD):  # One sheath covers both.
            contacts[FOOD, part] = contacts[part, FOOD] = contact_m2k_per_w
        return contacts


def decaying_modes(
    conductances: sparse.csc_array, capacities: Floats, source: Floats
) -> tuple[Floats, Floats]:
    """Rates λ and rows v with K·v ≈ λ·C·v and vᵀ·C·v = 1, by shift-and-invert Lanczos.

    einsum stands in for `@`, whose threads make such small products far slower on a busy machine.
    """
    shifted = sparse.csc_array(conductances + sparse.diags(_CENTRAL_RATE_PER_S * capacities))
    solve = splu(shifted, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).solve
    basis, load = np.zeros((_MODES, len(source))), source
    for count in range(_MODES):
        vector, earlier = solve(load), basis[:count]
        for _ in range(2):  # Once leaves rounding errors that grow.
            vector -= np.einsum("m,mc", np.einsum("mc,c", earlier, capacities * vector), earlier)
        basis[count] = vector / np.sqrt(np.sum(capacities * vector**2))
        load = capacities * basis[count]
    rates_per_s, mixtures = linalg.eigh(np.einsum("mc,cn", basis, conductances @ basis.T))
    return rates_per_s, np.einsum("mn,mc->nc", mixtures, basis)
