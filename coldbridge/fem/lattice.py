"""Even subdivisions of a line, a triangle or a tetrahedron, on which fields of high order are exported and drawn."""

import itertools
from functools import cache

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import number_rows

_EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])


def edges_of(corners: int) -> Ints:
    """The edges of a cell, in the order in which VTK's quadratic cells list their middles."""
    return _EDGES[: corners * (corners - 1) // 2]


@cache
def subdivision(corners: int, parts: int) -> Ints:
    """(pieces, corners, corners) the pieces of a cell whose edges are cut into ``parts``, turned as the cell is.

    Each corner of a piece is given by its barycentric coordinates times ``parts``.
    """
    steps = np.eye(corners - 1, dtype=np.int64)
    paths = [np.cumsum([0 * steps[0], *order], axis=0) for order in itertools.permutations(steps)]
    walks = np.array([path + start for start in itertools.product(range(parts), repeat=corners - 1) for path in paths])
    pieces = -np.diff(walks, axis=2, prepend=parts, append=0)
    pieces = pieces[(pieces >= 0).all(axis=(1, 2))]
    mirrored = np.linalg.det(pieces) < 0
    pieces[mirrored, :2] = pieces[mirrored, 1::-1]
    return pieces


def shared(nodes: Ints) -> tuple[Ints, Ints]:
    """The distinct nodes (pieces, nodes, corners) of a subdivision, and the pieces as indices to them."""
    numbers, count = number_rows(nodes)
    distinct = np.empty((count, nodes.shape[2]), dtype=np.int64)
    distinct[numbers] = nodes
    return distinct, numbers


def parts_for(cells: int, dimension: int, *, pieces: int, most: int) -> int:
    """Into how many parts, up to ``most``, each edge can be cut before the cells make more than so many pieces."""
    return int(np.clip((pieces / max(cells, 1)) ** (1 / dimension), 1, most))


def quadratic_shapes(shares: Floats) -> Floats:
    """(..., nodes) the shape functions of a quadratic cell at barycentric coordinates."""
    first, second = edges_of(shares.shape[-1]).T
    return np.concatenate([shares * (2 * shares - 1), 4 * shares[..., first] * shares[..., second]], axis=-1)
