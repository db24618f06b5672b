"""Refinement of unstructured tetrahedra by bisecting edges, with their tags.

An edge is halved in all the cells round it at once, so the mesh always conforms. Lengths are measured in a metric, so
that cells stay long where little changes along them, as on a bar or the edge of a plate.
"""

import numpy as np

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.simplices import faces_of, subsets, unpinch
from coldbridge.fem.mesh.mesh import Mesh

_EDGES = subsets(4, 2)
_INNER = np.iinfo(np.int64).min
_SHORT = 1 / 4
"""A cell that is to lose an edge below this share of its longest is halved across that one first."""
_ROUNDS = 200


def bisected(mesh: Mesh, times: Floats, metrics: Floats) -> Mesh:
    """A conforming mesh in which each cell is halved about ``times`` times across its longest edge.

    Args:
        metrics: (points, 3, 3) at each point, the form that gives the square of a length.
    """
    points, cells, region, times = mesh.points, mesh.ordered.copy(), mesh.region, times.astype(float)
    patch = np.full(cells.shape, _INNER)
    patch[mesh.behind] = mesh.patch
    for _ in range(_ROUNDS):
        stirred = np.zeros(len(points), dtype=bool)
        stirred[cells[times > 0]] = True
        if not len(near := np.flatnonzero(stirred[cells].sum(axis=1) > 1)):
            break
        keys, edges = np.unique(_keys(cells[near]), return_inverse=True)
        ends, edges = np.c_[keys >> 32, keys & 0xFFFFFFFF], edges.reshape(-1, 6)
        steps = points[ends[:, 0]] - points[ends[:, 1]]
        squares = np.einsum("ex,exy,ey->e", steps, metrics[ends].sum(axis=1), steps)
        chosen, crowded = _chosen(edges, squares, times[near] > 0)
        times[near[crowded]] = 0.5

        row, edge = np.nonzero(chosen[edges])
        middle = (len(points) + np.cumsum(chosen) - 1)[edges[row, edge]]
        points, metrics = (np.concatenate([each, each[ends[chosen]].mean(axis=1)]) for each in (points, metrics))
        halved, rows, (first, second) = near[row], np.arange(len(row)), _EDGES[edge].T
        new_cells, new_patch = cells[halved], patch[halved]
        cells[halved, first], patch[halved, second] = middle, _INNER
        new_cells[rows, second], new_patch[rows, first] = middle, _INNER
        times[halved] -= squares[edges[row, edge]] / squares[edges[row]].max(axis=1)
        cells, patch = np.vstack([cells, new_cells]), np.vstack([patch, new_patch])
        region, times = np.r_[region, region[halved]], np.r_[times, times[halved]]
    # Parts that touch along one edge share it, as they share its ends. Its new points need not be shared.
    source, cells = unpinch(cells)
    outer = patch.ravel() != _INNER
    return Mesh(points[source], cells, region, faces_of(cells)[outer], patch.ravel()[outer])


def _keys(cells: Ints) -> Ints:
    first, second = cells[:, _EDGES[:, 0]], cells[:, _EDGES[:, 1]]
    return np.asarray(np.minimum(first, second) << 32 | np.maximum(first, second))


def _chosen(edges: Ints, squares: Floats, due: Bools) -> tuple[Bools, Bools]:
    """The edges to halve now, no two in one cell and the longer first; and the cells that must go before others."""
    rank = np.empty(len(squares), dtype=np.int64)
    rank[order := np.argsort(squares, kind="stable")] = np.arange(len(squares))
    longest = order[rank[edges].max(axis=1)]
    wanted = np.zeros(len(squares), dtype=bool)
    wanted[longest[due]] = True
    crowded = ~due & (wanted[edges] & (squares[edges] < _SHORT**2 * squares[longest, None])).any(axis=1)
    ranks = np.where(wanted[edges], rank[edges], -1)
    wanted[edges[(ranks < ranks.max(axis=1, keepdims=True)) | crowded[:, None]]] = False
    return wanted, crowded
