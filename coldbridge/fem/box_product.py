"""Conduction times a temperature in a grid of boxes, without the cells' matrices.

All boxes have the same three matrices, one for each axis, so the product takes no memory and runs at BLAS's speed.
"""

from functools import cache

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import sums
from coldbridge.fem.mesh.boxes import CORNERS, conductances
from coldbridge.fem.problem import Problem
from coldbridge.fem.reference import lagrange
from coldbridge.fem.solvers.iterative import Operator
from coldbridge.fem.space import Space

_CACHED = 256
"""The boxes that are worked on at a time."""


@cache
def _cube(degree: int) -> tuple[Ints, Floats]:
    """Where each of its nodes first comes among those of its tetrahedra, and (nodes, 3 · nodes) its matrices."""
    shape = lagrange(3, degree)
    _, first, nodes = np.unique(np.rint(degree * shape.nodes @ CORNERS).reshape(-1, 3), True, True, axis=0)
    slopes = np.tensordot(np.linalg.inv(CORNERS[:, 1:]), shape.gradients, 1)
    slopes = slopes @ np.eye(len(first))[nodes.reshape(6, 1, -1)]
    return first, np.einsum("taki,takj->iaj", slopes, slopes).reshape(len(first), -1) / 6


def box_product(problem: Problem, space: Space) -> Operator:
    """From the temperature of each node to the heat that it loses, through the surface resistances too."""
    from scipy.sparse import coo_array

    (first, matrices), along = _cube(space.degree), conductances(problem.mesh, problem.conductivity)
    dofs, nodes = np.ascontiguousarray(space.dofs.reshape(len(along), -1)[:, first]), space.facet_dofs[problem.films]
    traces = np.array([trace[:, own == 0] for trace, own in zip(space.shape.traces, space.shape.nodes.T, strict=True)])
    masses = (traces.transpose(0, 2, 1) @ traces)[problem.mesh.behind[1][problem.films]]
    ends = np.repeat(nodes, nodes.shape[1]), np.tile(nodes, nodes.shape[1]).ravel()
    films = coo_array(((masses * problem.conductance[:, None, None]).ravel(), ends), shape=(space.size,) * 2).tocsr()

    def product(values: Floats) -> Floats:
        lost = np.empty(dofs.shape)
        for start in range(0, len(dofs), _CACHED):
            part = slice(start, start + _CACHED)
            each = (values.take(dofs[part]) @ matrices).reshape(-1, 3, dofs.shape[1])
            np.matmul(along[part, None], each, out=lost[part, None])
        return np.asarray(sums(dofs.ravel(), lost.ravel(), space.size) + films @ values)

    return product
