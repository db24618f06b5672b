"""The unit solutions, and what can be read from them."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.simplices import face_corners
from coldbridge.fem.mesh.mesh import Mesh
from coldbridge.fem.polynomials import powers
from coldbridge.fem.problem import Problem
from coldbridge.fem.reference import modes
from coldbridge.fem.space import Space

_CANDIDATES = 8
_RIPPLE = 4
"""The height of a polynomial's ripples, as a multiple of the mean size of its highest terms."""
_SMOOTH = 3e-3
"""Ripples up to this share of the range of temperatures do not count."""


@dataclass(frozen=True, eq=False)
class Field:
    """One temperature field for each environment, with that one at 1 and the others at 0.

    Attributes:
        values: (nodes, sides) in the order of `basis`.
    """

    problem: Problem
    space: Space
    values: Floats

    @property
    def mesh(self) -> Mesh:
        """The mesh that it was solved on."""
        return self.space.mesh

    @cached_property
    def basis(self) -> Any:
        """The scikit-fem basis of `values`."""
        import skfem

        kind = skfem.MeshTri if self.mesh.dimension == 2 else skfem.MeshTet
        mesh = kind(np.ascontiguousarray(self.mesh.points.T), np.ascontiguousarray(self.mesh.ordered.T))
        return skfem.Basis(mesh, self.space.shape.element)

    def locate(self, points: Floats) -> Ints:
        """The cell of each point, or -1 if it is neither in nor on the solid."""
        return self.mesh.locator.find(points)[0]

    def at(self, points: Floats) -> Floats:
        """(points, sides) the temperatures, NaN outside the solid."""
        cell, shares = self.mesh.locator.find(points)
        values = np.einsum("pn,pns->ps", self.space.shape.at(shares), self.values[self.space.dofs[cell]])
        return np.where(cell[:, None] < 0, np.nan, values)

    def gradient(self, points: Floats) -> Floats:
        """(points, d, sides) the gradients, NaN outside the solid."""
        cell, shares = self.mesh.locator.find(points)
        shapes = np.tensordot(modes(shares[:, 1:], self.space.degree - 1), self.space.shape.gradients, (1, 1))
        local = self.values[self.space.dofs[cell]]
        gradients = self.mesh.slopes[cell].transpose(0, 2, 1) @ (shapes @ (local - local[:, :1]))
        return np.where(cell[:, None, None] < 0, np.nan, gradients)

    def energies(self) -> Floats:
        """(regions, sides, sides) the integral of ∇θi·∇θj over each region."""
        gradients = self.space.gradients(self.values)
        sides, regions = len(gradients), len(self.problem.coefficients.conductivity)
        result = np.empty((regions, sides, sides))
        for i, j in zip(*np.triu_indices(sides), strict=True):
            cells = np.einsum("cxm,cxm->c", gradients[i], gradients[j]) * self.mesh.volumes
            result[:, i, j] = result[:, j, i] = np.bincount(self.mesh.region, cells, regions)
        return result

    def extremes(
        self, side: int, temperatures: Floats, patches: Bools | None = None
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """The coldest point of an environment's surfaces, the unit solutions there, and the same for the warmest.

        ``patches`` says which of them to search, if not all.
        """
        problem, mesh = self.problem, self.mesh
        facets = np.flatnonzero((problem.side == side) & (True if patches is None else patches[mesh.patch]))
        traces = self.space.traces(self.values, facets)
        held = problem.resistance[facets] == 0
        traces[:, held] = 0
        traces[side, held, 0] = 1
        temperatures = np.asarray(temperatures, dtype=float)
        surface = np.tensordot(temperatures - temperatures[side], traces, 1)
        found = []
        for sign in (1, -1):
            sought = sign * surface
            sought[:, 0] += self.ripples(sought, side, sign * temperatures)
            facet, place = _lowest(sought, mesh.dimension - 1, self.space.degree)
            cell, face = (index[facets[facet]] for index in mesh.behind)
            corners = mesh.points[mesh.ordered[cell, face_corners(mesh.dimension + 1)[face]]]
            weights = traces[:, facet] @ modes(place, self.space.degree)
            if sign * weights @ temperatures < sign * temperatures[side] == (sign * temperatures).min():
                weights = np.eye(len(weights))[side]  # No surface is colder than the coldest air.
            found += [corners[0] + place @ (corners[1:] - corners[0]), weights]
        return found[0], found[1], found[2], found[3]

    def ripples(self, traces: Floats, side: int, temperatures: Floats) -> Floats:
        """For each facet's trace, how much to add in the search for the coldest point of an environment.

        Beside a bridge, a large facet in 3D can ripple, even to below the coldest air. That air's coldest point lies
        where little heat flows, so such facets are passed over. In any other air it lies on a bridge, and all count.
        """
        if self.mesh.dimension == 2 or temperatures[side] > temperatures.min():
            return np.zeros(len(traces))
        heights = _RIPPLE * highest_terms(traces, self.space.degree)
        return np.asarray(np.maximum(heights - _SMOOTH * np.ptp(temperatures), 0))


def highest_terms(traces: Floats, degree: int) -> Floats:
    """The mean size of the terms of the highest degree, in each polynomial (facets, modes) on a triangle."""
    return np.asarray(np.linalg.norm(traces[:, -degree - 1 :], axis=1))


@cache
def _search(dimension: int, degree: int) -> tuple[Floats, Floats, Floats]:
    """The points to try first, the modes there, and the steps to try round the best, the shortest first."""
    lattice, steps = powers(dimension, 12) / 12, np.indices([9] * dimension).reshape(dimension, -1).T / 4 - 1
    return lattice, modes(lattice, degree), steps[np.argsort(np.abs(steps).sum(axis=1), kind="stable")]


def _lowest(polynomials: Floats, dimension: int, degree: int) -> tuple[int, Floats]:
    """The facet and reference point at which polynomials (facets, modes) are least."""
    lattice, at_lattice, steps = _search(dimension, degree)
    values = polynomials @ at_lattice.T
    facets = np.argsort(values.min(axis=1), kind="stable")[:_CANDIDATES]
    places, rows = lattice[values[facets].argmin(axis=1)], np.arange(len(facets))
    for zoom in range(4):
        trials = np.maximum(places[:, None] + steps / (12 * 4**zoom), 0)
        trials /= np.maximum(trials.sum(axis=2, keepdims=True), 1)
        values = (modes(trials, degree) @ polynomials[facets, :, None])[..., 0]
        places = trials[rows, values.argmin(axis=1)]
    best = values.min(axis=1).argmin()
    return int(facets[best]), places[best]
