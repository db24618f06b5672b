"""The unit solutions, and what can be read from them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import face_corners, find_rows, number_rows, right_handed
from coldbridge.fem.mesh import Mesh
from coldbridge.fem.problem import Problem
from coldbridge.fem.reference import modes, powers
from coldbridge.fem.space import Space

_VTK_EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])
_CANDIDATES = 8


@dataclass(frozen=True, eq=False)
class Sampled:
    """The unit solutions at the vertices and mid-edges. Cells and facets list their points as VTK's quadratic ones do.

    Attributes:
        values: (points, sides).
        flux: (points, d, sides) −λ∇θ, averaged over the cells at each point.
        cell_flux: (cells, d, sides) its mean in each cell.
    """

    points: Floats
    cells: Ints
    region: Ints
    values: Floats
    flux: Floats
    cell_flux: Floats
    facets: Ints
    patch: Ints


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

    def extremes(self, side: int, temperatures: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The coldest point of an environment's surfaces, the unit solutions there, and the same for the warmest."""
        problem, mesh = self.problem, self.mesh
        facets = np.flatnonzero(problem.side == side)
        traces = self.space.traces(self.values, facets)
        held = problem.resistance[facets] == 0
        traces[:, held] = 0
        traces[side, held, 0] = 1
        temperatures = np.asarray(temperatures, dtype=float)
        surface = np.tensordot(temperatures - temperatures[side], traces, 1)
        found = []
        for sign in (1, -1):
            facet, place = _lowest(sign * surface, mesh.dimension - 1, self.space.degree)
            cell, face = (index[facets[facet]] for index in mesh.behind)
            corners = mesh.points[mesh.ordered[cell, face_corners(mesh.dimension + 1)[face]]]
            found += [
                corners[0] + place @ (corners[1:] - corners[0]),
                traces[:, facet] @ modes(place, self.space.degree),
            ]
        return found[0], found[1], found[2], found[3]

    def quadratic(self) -> Sampled:
        """The fields on quadratic cells, for drawing and export."""
        mesh, space, dimension = self.mesh, self.space, self.mesh.dimension
        pairs = _VTK_EDGES[: 3 * dimension - 3]
        edges = mesh.ordered[:, pairs]
        numbers, count = number_rows(edges)
        ends = np.empty((count, 2), dtype=np.int64)
        ends[numbers] = edges
        points = np.vstack([mesh.points, mesh.points[ends].mean(axis=1)])
        nodes = np.c_[mesh.ordered, len(mesh.points) + numbers]
        shares = np.vstack([np.eye(dimension + 1), np.eye(dimension + 1)[pairs].mean(axis=1)])
        values = np.empty((len(points), self.values.shape[1]))
        values[nodes] = space.shape.at(shares) @ self.values[space.dofs]

        fluxes = -space.gradients(self.values) * self.problem.conductivity[:, None, None]
        flux = np.empty((len(points), dimension, len(fluxes)))
        weights, at_nodes = mesh.volumes[:, None], modes(shares[:, 1:], space.degree - 1).T
        total = np.bincount(nodes.ravel(), np.repeat(mesh.volumes, nodes.shape[1]))
        for axis, side in np.ndindex(flux.shape[1:]):
            flux[:, axis, side] = (
                np.bincount(nodes.ravel(), (fluxes[side, :, axis] @ at_nodes * weights).ravel()) / total
            )

        def with_middles(simplices: Ints) -> Ints:
            sides = simplices[:, _VTK_EDGES[: simplices.shape[1] * (simplices.shape[1] - 1) // 2]]
            middles = find_rows(sides.reshape(-1, 2), ends).reshape(len(simplices), -1)
            return np.hstack([simplices, len(mesh.points) + middles])

        cells, facets = with_middles(right_handed(mesh.points, mesh.cells)), with_middles(self._outward_facets())
        return Sampled(points, cells, mesh.region, values, flux, fluxes[..., 0].transpose(1, 2, 0), facets, mesh.patch)

    def _outward_facets(self) -> Ints:
        """The facets, anticlockwise round the solid in 2D and as seen from outside in 3D."""
        mesh = self.mesh
        inner = mesh.ordered[mesh.behind]
        turned = right_handed(mesh.points, np.c_[inner, mesh.facets])[:, 0] != inner
        return np.where(turned[:, None], mesh.facets[:, ::-1], mesh.facets)


def _lowest(polynomials: Floats, dimension: int, degree: int) -> tuple[int, Floats]:
    """The facet and reference point at which polynomials (facets, modes) are least."""
    lattice = powers(dimension, 12) / 12
    values = polynomials @ modes(lattice, degree).T
    facets = np.argsort(values.min(axis=1), kind="stable")[:_CANDIDATES]
    places, rows = lattice[values[facets].argmin(axis=1)], np.arange(len(facets))
    steps = np.indices([9] * dimension).reshape(dimension, -1).T / 4 - 1
    steps = steps[np.argsort(np.abs(steps).sum(axis=1), kind="stable")]
    for zoom in range(4):
        trials = np.maximum(places[:, None] + steps / (12 * 4**zoom), 0)
        trials /= np.maximum(trials.sum(axis=2, keepdims=True), 1)
        values = (modes(trials, degree) @ polynomials[facets, :, None])[..., 0]
        places = trials[rows, values.argmin(axis=1)]
    best = values.min(axis=1).argmin()
    return int(facets[best]), places[best]
