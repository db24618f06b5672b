"""A problem as scikit-fem sees it, and the matrices of its forms by scikit-fem's own assembly."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import skfem

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.simplices import find_rows
from coldbridge.fem import forms
from coldbridge.fem.elements import ELEMENTS
from coldbridge.fem.problem import Problem

_CHUNK = 2000
"""The cells that are assembled at a time. A basis of all would take gigabytes in 3D."""


@dataclass(frozen=True, eq=False)
class Stated:
    """A problem on the elements of one degree. It uses nothing of the tuned assembly."""

    problem: Problem
    degree: int

    @cached_property
    def mesh(self) -> Any:
        """scikit-fem's."""
        own = self.problem.mesh
        kind = skfem.MeshTri if own.dimension == 2 else skfem.MeshTet
        return kind(np.ascontiguousarray(own.points.T), np.ascontiguousarray(own.ordered.T))

    @cached_property
    def element(self) -> Any:
        """scikit-fem's."""
        return ELEMENTS[self.problem.mesh.dimension][self.degree - 1]()

    @cached_property
    def dofs(self) -> Any:
        """scikit-fem's numbering."""
        return skfem.assembly.Dofs(self.mesh, self.element)

    @cached_property
    def facets(self) -> Ints:
        """scikit-fem's number for each of the problem's facets."""
        outer = self.mesh.boundary_facets()
        return np.asarray(outer[find_rows(self.problem.mesh.facets, self.mesh.facets[:, outer].T)])

    def _basis(self, kind: Any, **options: Any) -> Any:
        return kind(self.mesh, self.element, dofs=self.dofs, disable_doflocs=True, **options)

    def conduction(self) -> Any:
        """The matrix of `forms.conduction`."""
        from scipy.sparse import coo_matrix

        conductivity, parts = self.problem.conductivity, []
        for cells in _chunks(np.arange(len(conductivity))):
            basis = self._basis(skfem.CellBasis, elements=cells, intorder=max(2 * self.degree - 2, 1))
            parts.append(forms.conduction.assemble(basis, conductivity=conductivity[cells, None]).tocoo())
        data, rows, columns = (np.concatenate([getattr(part, key) for part in parts]) for key in ("data", "row", "col"))
        return coo_matrix((data, (rows, columns)), shape=parts[0].shape).tocsr()

    def surfaces(self, problem: Problem) -> tuple[list[Any], Floats]:
        """For each air of a problem on this mesh the matrix of `forms.surface`, and a column of `forms.air` at 1."""
        from scipy.sparse import csr_matrix

        size, sides = self.dofs.N, problem.coefficients.sides
        matrices, loads = [csr_matrix((size, size)) for _ in range(sides)], np.zeros((size, sides))
        for side in range(sides):
            for films in _chunks(problem.films[problem.side[problem.films] == side]):
                basis, resistance = self._basis(skfem.FacetBasis, facets=self.facets[films]), problem.resistance[films]
                matrices[side] += forms.surface.assemble(basis, resistance=resistance[:, None])
                loads[:, side] += forms.air.assemble(basis, resistance=resistance[:, None], temperature=1.0)
        return matrices, loads

    def fixed(self, problem: Problem) -> tuple[Floats, Bools]:
        """The unit temperatures of the nodes without a resistance, their mean where airs meet; and which those are."""
        held = np.zeros((self.dofs.N, problem.coefficients.sides))
        for side in np.unique(problem.side[problem.fixed]):
            facets = self.facets[problem.fixed[problem.side[problem.fixed] == side]]
            held[self.dofs.get_facet_dofs(facets).all(), side] = 1
        count = held.sum(axis=1)
        return held / np.maximum(count, 1)[:, None], count > 0


def _chunks(indices: Ints) -> list[Ints]:
    return [indices[start : start + _CHUNK] for start in range(0, len(indices), _CHUNK)]
