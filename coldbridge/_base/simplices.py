"""Connectivity of triangles and tetrahedra, which meshing and the finite elements both need.

Face ``i`` of a cell is the one opposite its vertex ``i``. Faces are numbered ``cell * (d + 1) + i``.
"""

import itertools
from collections.abc import Sequence
from functools import cache

import numpy as np

from coldbridge._base.arrays import Floats, Ints


@cache
def subsets(corners: int, size: int) -> Ints:
    """Every choice of ``size`` of a cell's vertices, in lexical order."""
    return np.array(list(itertools.combinations(range(corners), size)), dtype=np.int64).reshape(-1, size)


def face_corners(corners: int) -> Ints:
    """The vertices of each face of a cell."""
    return subsets(corners, corners - 1)[::-1]


def row_keys(rows: Ints) -> Ints:
    """One integer for each row of indices, equal where the rows are."""
    base = int(rows.max(initial=0)) + 1
    keys = rows[..., 0].astype(np.int64)
    for column in range(1, rows.shape[-1]):
        if base ** (column + 1) >= 2**63:
            keys = np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
        keys = keys * base + rows[..., column]
    return keys


def number_rows(rows: Ints) -> tuple[Ints, int]:
    """A number for each row of indices, counting the distinct ones from 0, and how many those are."""
    keys = row_keys(rows)
    distinct, numbers = np.unique(keys, return_inverse=True)
    return numbers.reshape(keys.shape), len(distinct)


def find_rows(rows: Ints, among: Ints) -> Ints:
    """The index in ``among`` of a row with the same vertices as each of ``rows``, or -1."""
    numbers, count = number_rows(np.sort(np.vstack([among, rows]), axis=1))
    place = np.full(count, -1)
    place[numbers[: len(among)]] = np.arange(len(among))
    return place[numbers[len(among) :]]


def faces_of(cells: Ints) -> Ints:
    """The vertices of all faces, by face number."""
    return cells[:, face_corners(cells.shape[1])].reshape(-1, cells.shape[1] - 1)


def twins(cells: Ints) -> Ints:
    """For each face, the number of the same face in the neighbouring cell, or -1 on the boundary."""
    keys = row_keys(np.sort(faces_of(cells), axis=1))
    order = np.argsort(keys, kind="stable")
    pair = np.flatnonzero(keys[order[1:]] == keys[order[:-1]])
    twin = np.full(len(keys), -1)
    twin[order[pair]], twin[order[pair + 1]] = order[pair + 1], order[pair]
    return twin


def components(count: int, first: Ints, second: Ints) -> Ints:
    """The connected component of each of ``count`` nodes, given the links between ``first`` and ``second``."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64)


def unpinch(points: Floats, cells: Ints) -> tuple[Floats, Ints]:
    """Give cells that meet at a vertex, but through no face, a vertex each. Unused points go; the order stays."""
    corners = cells.shape[1]
    twin = twins(cells)
    inner = np.flatnonzero(twin > np.arange(len(twin)))
    slots = []
    for face in (inner, twin[inner]):
        slot = (face - face % corners)[:, None] + face_corners(corners)[face % corners]
        slots.append(np.take_along_axis(slot, np.argsort(cells.ravel()[slot], axis=1), axis=1).ravel())
    numbers, count = number_rows(np.c_[cells.ravel(), components(cells.size, *slots)])
    source = np.empty(count, dtype=np.int64)
    source[numbers] = cells.ravel()
    return points[source], numbers.reshape(cells.shape)


def signed_volumes(points: Floats, cells: Ints) -> Floats:
    """The area or volume of each cell, negative if it is left-handed."""
    sides = points[cells[:, 1:]] - points[cells[:, :1]]
    if cells.shape[1] == 3:
        return np.asarray(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2
    return np.asarray(np.einsum("ij,ij->i", sides[:, 0], np.cross(sides[:, 1], sides[:, 2]))) / 6


def right_handed(points: Floats, cells: Ints) -> Ints:
    """The same cells, each with a positive volume."""
    swapped = cells[:, [1, 0, *range(2, cells.shape[1])]]
    return np.where((signed_volumes(points, cells) < 0)[:, None], swapped, cells)


def product_points(factors: Sequence[Floats]) -> Floats:
    """The points of a Cartesian product, the last factor running fastest."""
    index = np.indices([len(factor) for factor in factors]).reshape(len(factors), -1)
    return np.hstack([factor[i] for factor, i in zip(factors, index, strict=True)])


def product_cells(factors: Sequence[Ints], sizes: Sequence[int], blocks: Ints) -> Ints:
    """Conforming tetrahedra (blocks, 6 or 3, 4) that fill boxes or prisms, with `product_points` for vertices.

    Args:
        factors: The cells of three meshes of a line, or of one of the plane and one of a line.
        sizes: The number of points in each.
        blocks: (blocks, factors) the cell of each factor that makes up each box or prism.
    """
    moves = [k for k, cells in enumerate(factors) for _ in range(cells.shape[1] - 1)]
    # Each order of stepping through the factors' vertices, lowest first, is one tetrahedron.
    paths = np.array(sorted(set(itertools.permutations(moves))))
    index = []
    for k, cells in enumerate(factors):
        reached = np.c_[np.zeros(len(paths), dtype=np.int64), np.cumsum(paths == k, axis=1)]
        index.append(np.sort(cells, axis=1)[blocks[:, k]][:, reached])
    return np.asarray(np.ravel_multi_index(tuple(index), tuple(sizes)), dtype=np.int64)
