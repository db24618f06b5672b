"""Connectivity of triangles and tetrahedra, which meshing and the finite elements both need.

Face ``i`` of a cell is the one opposite its vertex ``i``. Faces are numbered ``cell * (d + 1) + i``.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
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
    lowest = np.arange(count)
    one, other = np.asarray(first, dtype=np.int64), np.asarray(second, dtype=np.int64)
    # Each part joins the lowest that it touches, which at least halves their number in two rounds. For the many small
    # graphs of a solve, that is several times as quick as building one for SciPy.
    while (apart := one != other).any():
        one, other = one[apart], other[apart]
        np.minimum.at(lowest, np.maximum(one, other), np.minimum(one, other))
        while ((further := lowest[lowest]) != lowest).any():
            lowest = further
        one, other = lowest[one], lowest[other]
    return np.asarray((np.cumsum(lowest == np.arange(count)) - 1)[lowest])


def unpinch(cells: Ints) -> tuple[Ints, Ints]:
    """Give cells that meet at a vertex, but through no face, a vertex each: the old index of each, and the cells.

    Unused points go; the order stays.
    """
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
    return source, numbers.reshape(cells.shape)


def signed_volumes(points: Floats, cells: Ints) -> Floats:
    """The area or volume of each cell, negative if it is left-handed."""
    sides = points[cells[:, 1:]] - points[cells[:, :1]]
    if cells.shape[1] == 3:
        return np.asarray(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2
    return np.asarray(np.einsum("ij,ij->i", sides[:, 0], np.cross(sides[:, 1], sides[:, 2])) / 6)


def right_handed(points: Floats, cells: Ints) -> Ints:
    """The same cells, each with a positive volume."""
    swapped = cells[:, [1, 0, *range(2, cells.shape[1])]]
    return np.asarray(np.where((signed_volumes(points, cells) < 0)[:, None], swapped, cells))


def product_cells(factors: Sequence[Ints], sizes: Sequence[int], blocks: Ints) -> Ints:
    """Conforming tetrahedra (blocks, 6 or 3, 4) that fill boxes or prisms, the last factor's points running fastest.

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


@dataclass(frozen=True, eq=False)
class Grid:
    """How a mesh of tetrahedra is cut from a product of three lines, or of a plane and a line. It carries no tags.

    Attributes:
        frame: Orthonormal rows, along which the factors' coordinates run. Their origin is arbitrary.
        points: Those of each factor, (n, 1) or (n, 2).
        cells: Those of each factor.
        blocks: (blocks, factors) the factors' cells that make each box or prism. Its tetrahedra follow each other.
        nodes: For each point of the mesh its index in the product.
    """

    frame: Floats
    points: tuple[Floats, ...]
    cells: tuple[Ints, ...]
    blocks: Ints
    nodes: Ints

    def index(self, vertices: Ints | slice) -> tuple[Ints, ...]:
        """The points of each factor that make some points of the mesh."""
        return np.unravel_index(self.nodes[vertices], [len(points) for points in self.points])

    def placed(self) -> Floats:
        """The points of the mesh, from the grid's own origin."""
        return (
            np.hstack([points[i] for points, i in zip(self.points, self.index(slice(None)), strict=True)]) @ self.frame
        )

    def sides(self, facets: Ints, block: Ints) -> list[tuple[Ints, Ints, Ints]]:
        """For each factor, those of the blocks' facets that lie on a face of its cells, their blocks, and the face."""
        blocks, found = self.blocks[block], []
        for axis, (cells, index) in enumerate(zip(self.cells, self.index(facets), strict=True)):
            chosen, face = np.nonzero((cells[blocks[:, axis], :, None] != index[:, None]).all(axis=2))
            found.append((chosen, blocks[chosen], face))
        return found


def line_cells(count: int) -> Ints:
    """The intervals between ``count`` points in a row."""
    return np.arange(count - 1)[:, None] + np.arange(2)


def grid_mesh(
    frame: Floats, points: Sequence[Floats], cells: Sequence[Ints], blocks: Ints
) -> tuple[Floats, Ints, Grid]:
    """The points and right-handed tetrahedra that fill some blocks of a product, unpinched, and their `Grid`."""
    if len(points) == 2:
        order = _near_ones_together(points[0], cells[0])
        points, cells = [points[0][order], points[1]], [np.argsort(order)[cells[0]], cells[1]]
    sizes = [len(factor) for factor in points]
    tetrahedra = product_cells(cells, sizes, blocks).reshape(-1, 4)
    nodes, tetrahedra = unpinch(tetrahedra)
    grid = Grid(frame, tuple(points), tuple(cells), blocks, nodes)
    placed = grid.placed()
    return placed, right_handed(placed, tetrahedra), grid


def _near_ones_together(points: Floats, triangles: Ints) -> Ints:
    """An order of a plane's points in which the tip of a needle seldom comes between the ends of its short edge.

    Where it does, one tetrahedron of the needle's prism is flat, which spoils both the accuracy and iteration. Rows of
    points are joined along the shortest edges first.
    """
    edges = faces_of(triangles)
    rows = [[point] for point in range(len(points))]
    for first, second in edges[np.argsort((np.diff(points[edges], axis=1) ** 2).sum(axis=(1, 2)), kind="stable")]:
        if rows[first] is not rows[second]:
            short, long = sorted((rows[first], rows[second]), key=len)
            long += short
            for point in short:
                rows[point] = long
    return np.concatenate([row for point, row in enumerate(rows) if row[0] == point])


def sums(index: Ints, values: Floats, count: int) -> Floats:
    """For each of ``count`` indices, the sum of the values that go with it."""
    return np.asarray(np.bincount(index, values, count), dtype=float)
