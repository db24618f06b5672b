"""Continuous polynomials on a mesh, numbered as scikit-fem numbers them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import number_rows
from coldbridge.fem.mesh.mesh import Mesh
from coldbridge.fem.reference import Lagrange, lagrange


@dataclass(frozen=True, eq=False)
class Space:
    """The Lagrange elements of one degree."""

    mesh: Mesh
    degree: int

    @property
    def shape(self) -> Lagrange:
        """The reference element."""
        return lagrange(self.mesh.dimension, self.degree)

    @cached_property
    def dofs(self) -> Ints:
        """(cells, n) the number of each node: vertices, then edges, faces and cells, each in lexical order."""
        mesh, support = self.mesh, self.shape.nodes > 0
        dofs = np.empty((len(mesh.cells), len(support)), dtype=np.int64)
        dofs[:, : mesh.dimension + 1], start = mesh.ordered, len(mesh.points)
        for size in range(2, min(self.degree, mesh.dimension + 1) + 1):
            nodes = np.flatnonzero(support.sum(axis=1) == size)
            each = self.degree - 1 if size == 2 else 1
            if size == mesh.dimension + 1:
                numbers = np.arange(len(dofs))[:, None]
            elif size == mesh.dimension:
                numbers = mesh.faces[:, support[nodes[::each]].argmin(axis=1)]
            else:
                numbers = number_rows(mesh.ordered[:, np.nonzero(support[nodes[::each]])[1].reshape(-1, size)])[0]
            dofs[:, nodes] = start + (each * numbers[..., None] + np.arange(each)).reshape(len(dofs), -1)
            start += each * (int(numbers.max()) + 1)
        return dofs

    @cached_property
    def size(self) -> int:
        """The number of nodes."""
        return int(self.dofs.max()) + 1

    @cached_property
    def facet_dofs(self) -> Ints:
        """(facets, nodes of a face) the nodes on each boundary facet."""
        cell, face = self.mesh.behind
        local = np.nonzero(self.shape.nodes.T == 0)[1].reshape(self.mesh.dimension + 1, -1)
        return self.dofs[cell[:, None], local[face]]

    def gradients(self, values: Floats) -> Floats:
        """(columns, cells, d, modes) the gradient of each column of nodal values."""
        tensor, slopes = self.shape.gradients, np.ascontiguousarray(self.mesh.slopes.transpose(0, 2, 1))
        gradients = np.zeros((values.shape[1], len(slopes), *tensor.shape[:2]))
        for column, found in zip(values.T, gradients, strict=True):
            if column.any():
                local = column.take(self.dofs)
                local -= local[:, :1].copy()
                np.matmul(slopes, (local @ tensor.reshape(-1, tensor.shape[2]).T).reshape(found.shape), out=found)
        return gradients

    def traces(self, values: Floats, facets: Ints) -> Floats:
        """(columns, facets, modes) each column of nodal values on some facets."""
        cell, face = (index[facets] for index in self.mesh.behind)
        shape = self.shape.traces.shape
        every = values.T[:, self.dofs[cell]] @ self.shape.traces.reshape(-1, shape[2]).T
        return np.asarray(every.reshape(len(every), -1, shape[1]).take(np.arange(len(cell)) * shape[0] + face, 1))

    def stiffness(self, conductivity: Floats) -> Floats:
        """(cells, n, n) the matrices of ∫λ∇u·∇v, for a conductivity by cell."""
        mesh, count = self.mesh, self.dofs.shape[1]
        metric = (mesh.slopes @ mesh.slopes.transpose(0, 2, 1)).reshape(len(mesh.cells), -1)
        return ((metric * (conductivity * mesh.volumes)[:, None]) @ self.shape.stiffness).reshape(-1, count, count)
