"""How far the temperature may be off round a point of the surface, in kelvin."""

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.fem.adapt import Errors
from coldbridge.fem.field import Field, highest_terms
from coldbridge.fem.polynomials import powers
from coldbridge.fem.problem import Problem
from coldbridge.fem.reference import modes

_OFF = 2.5
"""By how much an extreme that a ripple makes is off, as a multiple of the mean size of the highest terms there."""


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


def by_ripples(field: Field, side: int, temperatures: Floats, place: Floats) -> tuple[float, Floats]:
    """In 3D, how far ripples may have lowered an environment's coldest ``place``, and the facets that may do the same.

    Round a bridge many facets ripple alike, and refining one would only hand the coldest point to the next.
    """
    problem, mesh, degree = field.problem, field.mesh, field.space.degree
    facets = problem.films[problem.side[problem.films] == side]
    corners = mesh.points[mesh.facets[facets]] - place
    fanned = np.linalg.norm(np.cross(corners, np.roll(corners, 1, axis=1)), axis=2).sum(axis=1) / 2
    if not (holding := fanned < (1 + 1e-6) * mesh.areas[facets]).any():
        return 0.0, np.empty((0, 3))
    traces = field.space.traces(field.values @ temperatures[:, None], facets)[0]
    heights = _OFF * highest_terms(traces, degree)
    lowest, error = (traces @ modes(powers(2, 6) / 6, degree).T).min(axis=1), float(heights[holding].min())
    return error, place + corners[(lowest < lowest.min() + 2 * error) & (heights > error / 4)].mean(axis=1)
