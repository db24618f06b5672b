"""By how many kelvin the flux and the temperature disagree round a point of the surface."""

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.fem.adapt import Errors
from coldbridge.fem.problem import Problem


def in_cells(errors: Errors, place: Floats) -> float:
    """The change at the nearest vertex that would take as much energy as the error in the cells round it."""
    mesh = errors.mesh
    cells, corner = np.nonzero(mesh.ordered == np.linalg.norm(mesh.points - place, axis=1).argmin())
    slopes = mesh.corner_slopes(cells)
    squares = (slopes[np.arange(len(cells)), corner] ** 2).sum(axis=1)
    return float(np.sqrt(errors.by_cell[cells].sum() / ((errors.problem.conductivity * mesh.volumes)[cells] @ squares)))


def on_films(problem: Problem, misfit: Floats, place: Floats) -> float:
    """The mean of a misfit (films, modes) on the two nearest facets."""
    centres = problem.mesh.points[problem.mesh.facets[problem.films]].mean(axis=1)
    near = np.argsort(np.linalg.norm(centres - place, axis=1), kind="stable")[:2]
    return float(abs((misfit[near, 0] / np.sqrt(problem.conductance[near])).sum()) / 2)
