"""The flux in triangles and tetrahedra: a polynomial without divergence in each."""

import math

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge.fem.field import Field
from coldbridge.fem.jumps import Rest
from coldbridge.fem.problem import Problem
from coldbridge.fem.reference import solenoidal
from coldbridge.fem.solvers.networks import Network, flux_network

DEGREE = {2: 2, 3: 1}
"""Of the polynomials."""


class SimplexFlux:
    """The elements on one mesh. They depend on the conductivities, and not on the surfaces.

    Attributes:
        cells: How many make an element.
        dofs: (elements, n) the temperatures on their faces, in orthonormal modes.
        slots: (facets, modes) which of its element's n each facet has.
        outflows: (n, fields) the integrals of each field's outward flux against those modes.
    """

    cells = 1

    def __init__(self, problem: Problem) -> None:
        mesh, degree = problem.mesh, DEGREE[problem.mesh.dimension]
        self._shape = shape = solenoidal(mesh.dimension, degree)
        each, count = math.comb(degree + mesh.dimension - 1, degree), shape.values.shape[2]
        self.outflows = shape.outflows
        self.dofs: Ints = (mesh.faces[..., None] * each + np.arange(each)).reshape(len(mesh.cells), -1)
        self.slots: Ints = mesh.behind[1][:, None] * each + np.arange(each)
        metric = (mesh.spans @ mesh.spans.transpose(0, 2, 1)).reshape(len(mesh.cells), -1)
        self._metric = metric / (problem.conductivity * mesh.volumes)[:, None]
        mass = self._metric @ shape.mass
        mass[:, :: count + 1] *= 1 + 1e-14
        self._responses = np.linalg.solve(mass.reshape(-1, count, count), shape.outflows.T)

    def matrices(self) -> Floats:
        """(cells, n, n) the outflows that temperatures on the faces drive."""
        return np.asarray(self.outflows @ self._responses, dtype=float)

    def driven(self, temperatures: Floats) -> Floats:
        """(sides, cells, fields) the flux into each cell, from temperatures (sides, cells, n) on its faces."""
        return np.asarray((self._responses @ temperatures.transpose(1, 2, 0)).transpose(2, 0, 1), dtype=float)

    def energies(self, amounts: Floats) -> Floats:
        """(cells, k) ∫|q|²/λ of some fluxes (fields, k)."""
        mass = self._shape.mass.reshape(-1, len(amounts), len(amounts))
        return np.asarray(np.abs(self._metric @ np.einsum("ik,aij,jk->ak", amounts, mass, amounts)))

    def traces(self, field: Field) -> Floats:
        """(sides, cells, n) a temperature on the faces."""
        traces = field.space.shape.traces[:, : self.slots.shape[1]].reshape(self.dofs.shape[1], -1)
        return np.asarray(field.values.T[:, field.space.dofs] @ traces.T)

    def in_cells(self, amounts: Floats, degree: int) -> tuple[Floats, list[Rest]]:
        """(sides, cells, d, modes) the flux along the spans. The gradient of any degree has all these modes."""
        values = self._shape.values
        return (amounts @ values.reshape(-1, values.shape[2]).T).reshape(*amounts.shape[:2], *values.shape[:2]), []

    def on_films(self, problem: Problem, outflows: Floats) -> Floats:
        """(sides, films, modes) the outflows of each facet, which are those of its face."""
        return outflows

    def network(self, problem: Problem, grounding: Floats) -> Network:
        """A like network, with the conductance to the air that each unknown has."""
        return flux_network(problem, self.dofs, grounding / 3)
