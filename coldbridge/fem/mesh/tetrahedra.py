"""Refinement of unstructured tetrahedra by bisecting longest edges, with their tags."""

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import faces_of, subsets, unpinch
from coldbridge.fem.mesh.mesh import Mesh

_EDGES = subsets(4, 2)
_INNER = np.iinfo(np.int64).min


def bisected(mesh: Mesh, times: Ints) -> Mesh:
    """A conforming mesh in which each cell is halved at least ``times`` times."""
    points, cells, region, times = mesh.points, mesh.ordered.copy(), mesh.region, times.copy()
    patch = np.full(cells.shape, _INNER)
    patch[mesh.behind] = mesh.patch
    cut, middles = np.array([-1]), np.array([-1])
    edges = _keys(cells)
    active = np.flatnonzero(times > 0)
    while len(active):
        longest = _longest(points, edges[active])
        wanted = edges[active, longest]
        fresh = np.setdiff1d(wanted, cut)
        order = np.argsort(cut := np.r_[cut, fresh], kind="stable")
        cut, middles = cut[order], np.r_[middles, len(points) + np.arange(len(fresh))][order]
        points = np.vstack([points, (points[fresh >> 32] + points[fresh & 0xFFFFFFFF]) / 2])

        middle, rows, (first, second) = middles[np.searchsorted(cut, wanted)], np.arange(len(active)), _EDGES[longest].T
        new_cells, new_patch = cells[active], patch[active]
        cells[active, first], patch[active, second] = middle, _INNER
        new_cells[rows, second], new_patch[rows, first] = middle, _INNER
        times[active] -= 1
        edges[active] = _keys(cells[active])
        cells, patch, edges = (
            np.vstack([cells, new_cells]),
            np.vstack([patch, new_patch]),
            np.vstack([edges, _keys(new_cells)]),
        )
        region, times = np.r_[region, region[active]], np.r_[times, times[active]]

        stirred = np.zeros(len(points), dtype=bool)
        stirred[wanted >> 32] = stirred[middle] = True
        near = np.flatnonzero(stirred[cells].any(axis=1))
        hanging = (cut[np.minimum(np.searchsorted(cut, edges[near]), len(cut) - 1)] == edges[near]).any(axis=1)
        active = near[hanging | (times[near] > 0)]
    # Parts that touch along one edge share it, as they share its ends. Its new points need not be shared.
    source, cells = unpinch(cells)
    outer = patch.ravel() != _INNER
    return Mesh(points[source], cells, region, faces_of(cells)[outer], patch.ravel()[outer])


def _keys(cells: Ints) -> Ints:
    first, second = cells[:, _EDGES[:, 0]], cells[:, _EDGES[:, 1]]
    return np.asarray(np.minimum(first, second) << 32 | np.maximum(first, second))


def _longest(points: Floats, edges: Ints) -> Ints:
    """Each cell's longest edge. Ties go by number, so that neighbours cut the face between them alike."""
    squares = ((points[edges >> 32] - points[edges & 0xFFFFFFFF]) ** 2).sum(axis=2)
    return np.asarray(np.where(squares == squares.max(axis=1, keepdims=True), edges, -1).argmax(axis=1))
