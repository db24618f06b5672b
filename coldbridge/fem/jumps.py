"""Fixed temperatures that meet only in a vertex, in 3D.

Their L is finite, but no continuous field takes both values, so its energy bounds nothing. In the cells round such a
vertex the field is completed by w = N · Σ aᵢμᵢ / (1 − μ). Here N and μ are the vertex's shape function and barycentric
coordinate, μᵢ those of the other corners, and aᵢ is what the vertex lacks of the temperature on a fixed edge to
corner i. The sum is constant along each ray, and a rule that collapses into the vertex integrates w exactly.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from coldbridge._base.arrays import Floats, Ints
from coldbridge.fem.field import Field
from coldbridge.fem.reference import modes, rule_towards


@dataclass(frozen=True, eq=False)
class Rest:
    """The part of the energy that the polynomials of a cell or film do not hold.

    Attributes:
        roots: (sides, len(cells), values) whose squares add up to at least that part.
    """

    cells: Ints
    roots: Floats


def complete(field: Field, gradients: Floats, films: Floats) -> list[Rest]:
    """Add the polynomial part of w to the modes of a field's gradients and films. The rest is orthogonal to them."""
    problem, mesh, degree = field.problem, field.mesh, field.space.degree
    if not len(problem.jumps):
        return []
    shape = Polynomial.fromroots(np.arange(degree) / degree)
    shape, rests = shape / shape(1.0), []
    for cells, corner, lacks, overlap in _round_jumps(field, mesh.ordered):
        shares, weights = rule_towards(3, corner)
        own, ray = shares[:, corner], 1 - shares[:, corner]
        slopes = mesh.corner_slopes(cells)
        along = (lacks @ shares.T) * (shape.deriv()(own) / ray + shape(own) / ray**2)
        values = np.einsum("sci,cix,q->scxq", lacks, slopes, shape(own) / ray)
        values += along[:, :, None] * slopes[:, corner, :, None]
        held, left = _projected(values, shares, weights, degree - 1)
        gradients[:, cells] += held
        scale = np.sqrt(overlap * (problem.conductivity * mesh.volumes)[cells])
        rests.append(Rest(cells, left.reshape(*left.shape[:2], -1) * scale[:, None]))
    for facets, corner, lacks, overlap in _round_jumps(field, np.sort(mesh.facets[problem.films], axis=1)):
        shares, weights = rule_towards(2, corner)
        values = (lacks @ shares.T) * shape(shares[:, corner]) / (1 - shares[:, corner])
        held, left = _projected(values, shares, weights, degree)
        films[:, facets] += held
        scale = np.sqrt(overlap * problem.conductance[facets])
        rests.append(Rest(mesh.behind[0][problem.films[facets]], left * scale[:, None]))
    return rests


def _round_jumps(field: Field, simplices: Ints) -> Iterator[tuple[Ints, int, Floats, Ints]]:
    """For each corner: the simplices that have a jump there, (sides, simplices, corners) a, and all their jumps."""
    problem = field.problem
    facets = problem.mesh.facets[problem.fixed]
    near = np.isin(facets, problem.jumps).any(axis=1)
    fixed = {
        (first, second): air
        for facet, air in zip(facets[near].tolist(), problem.air[problem.fixed[near]], strict=True)
        for first in facet
        for second in facet
        if first != second
    }
    jumping = np.isin(simplices, problem.jumps)
    for corner in np.flatnonzero(jumping.any(axis=0)).tolist():
        found = np.flatnonzero(jumping[:, corner])
        lacks = []
        for vertices in simplices[found].tolist():
            value = field.values[vertices[corner]]
            lacks.append([fixed.get((vertices[corner], other), value) - value for other in vertices])
        yield found, corner, np.array(lacks).transpose(2, 0, 1), jumping[found].sum(axis=1)


def _projected(values: Floats, shares: Floats, weights: Floats, degree: int) -> tuple[Floats, Floats]:
    """The modes of values at the points of a rule, and what they leave, scaled so that its squares give its mean."""
    basis = modes(shares[:, 1:], degree)
    held = (values * weights) @ basis
    return held, (values - held @ basis.T) * np.sqrt(weights)
