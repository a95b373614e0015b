"""A cylinder of food in changing air, written with FiPy."""

from itertools import pairwise

import numpy as np

_OUT, _UP = 6, 11  # As many cells as ours, and one more upward to put a cell's middle at the core.


def fipy_cores_c(portion, initial_c, step_s, air_c):
    """The core after each step between samples of the air, by FiPy's usual implicit steps."""
    import fipy  # Only `make bench` installs it, and pytest imports this file.

    conductivity = portion.conductivity_w_per_m_k
    dr, dz = portion.size_m / 2 / _OUT, portion.height_m / _UP
    mesh = fipy.CylindricalGrid2D(dr=dr, dz=dz, nr=_OUT, nz=_UP)
    food, air = fipy.CellVariable(mesh=mesh, value=initial_c), fipy.Variable(initial_c)

    # An outer cell reaches the air through half its own width and the surface's film.
    r, z = mesh.cellCenters.value
    side, end = (1 / (1 / portion.h_w_per_m2_k + cell / 2 / conductivity) for cell in (dr, dz))
    per_volume = (r > portion.size_m / 2 - dr) * side * (r + dr / 2) / (r * dr)
    per_volume += ((z < dz) | (z > portion.height_m - dz)) * end / dz
    link = fipy.CellVariable(mesh=mesh, value=per_volume)
    equation = fipy.TransientTerm(portion.heat_capacity_j_per_m3_k) == (
        fipy.DiffusionTerm(conductivity) - fipy.ImplicitSourceTerm(link) + link * air
    )

    solver, middle, cores_c = fipy.LinearLUSolver(tolerance=1e-8), _UP // 2 * _OUT, []
    for ends_c in pairwise(air_c):
        air.setValue(np.mean(ends_c))
        equation.solve(var=food, dt=step_s, solver=solver)
        cores_c.append((9 * food.value[middle] - food.value[middle + 1]) / 8)  # On to the axis.
    return cores_c
