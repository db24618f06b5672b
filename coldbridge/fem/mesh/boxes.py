"""How six tetrahedra fill a box of a grid."""

import itertools

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.fem.mesh.mesh import Mesh

PATHS = list(itertools.permutations(range(3)))
"""The tetrahedra, by the order in which their edges step along the axes."""
CORNERS = np.array([np.cumsum(np.eye(4)[[3, *path], :3], axis=0) for path in PATHS])
"""(6, 4, 3) their ordered vertices in the unit cube."""


def conductances(mesh: Mesh, conductivity: Floats) -> Floats:
    """(boxes, 3) λ·A/d along each axis, from the conductivity of each cell."""
    squares = (np.diff(mesh.spans[::6], axis=1, prepend=0) ** 2).sum(axis=2)
    return np.asarray((6 * conductivity * mesh.volumes)[::6, None] / squares)
