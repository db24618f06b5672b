"""Nested dissection: cells split in two again and again, where few faces are cut."""

import math
import threading
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from coldbridge._base import host
from coldbridge._base.arrays import Floats, Ints
from coldbridge.fem.mesh.mesh import Mesh

_LEAF, _LEAF_OF_BOXES = 42, 60
"""The most cells that are not split further."""


@dataclass(frozen=True, eq=False)
class Tree:
    """A binary tree of cells.

    Attributes:
        order: The cells, so that those of every node follow each other.
        levels: From the root down, where the nodes of that depth start in ``order``. A leaf stays a node below.
    """

    order: Ints
    levels: list[Ints]

    def of_blocks(self, each: int) -> "Tree":
        """The tree of the blocks that ``each`` cells in a row make. With few unknowns, its leaves are larger."""
        if each == 1:
            return self
        levels = self.levels[:-2] or self.levels[:1]
        return Tree(self.order[::each] // each, [starts // each for starts in levels])


_LOCK = threading.Lock()
_trees: WeakKeyDictionary[Mesh, Tree] = WeakKeyDictionary()


def dissect(mesh: Mesh) -> Tree:
    """The tree of a mesh, which all its systems share. The boxes or prisms of a grid stay whole."""
    with _LOCK:
        if mesh not in _trees:
            _trees[mesh] = _tree(mesh)
        return _trees[mesh]


def _tree(mesh: Mesh) -> Tree:
    slots = np.argsort(mesh.faces.ravel(), kind="stable")
    pair = np.flatnonzero(np.diff(mesh.faces.ravel()[slots]) == 0)
    links = slots[np.c_[pair, pair + 1]] // mesh.faces.shape[1]
    if mesh.grid is None and mesh.dimension == 3:
        return _by_metis(len(mesh.cells), links)
    each, places = 1, mesh.centres
    if mesh.grid is not None:
        factors = zip(mesh.grid.points, mesh.grid.cells, mesh.grid.blocks.T, strict=True)
        each = len(mesh.cells) // len(mesh.grid.blocks)
        places = np.hstack([points[cells].mean(axis=1)[owner] for points, cells, owner in factors])
    if each <= 3:
        places = np.c_[places, places[:, 0] + places[:, 1], places[:, 0] - places[:, 1]]
    links //= each
    order, levels = _split(places, links[links[:, 0] != links[:, 1]], (_LEAF_OF_BOXES if mesh.boxes else _LEAF) // each)
    return Tree((order[:, None] * each + np.arange(each)).ravel(), [starts * each for starts in levels])


def _by_metis(count: int, links: Ints) -> Tree:
    """Planes cut poorly through graded tetrahedra. Through grids and triangles they cut better than METIS does."""
    import pymetis
    from scipy.sparse import csr_array

    depth = max(math.ceil(math.log2(count / _LEAF)), 0)
    leaf = np.arange(count) * 2**depth // count
    if depth and len(links):
        graph = csr_array((np.ones(links.size), (links.ravel(), links[:, ::-1].ravel())), shape=(count, count))
        with host.signals_kept():  # METIS traps SIGTERM and SIGABRT while it runs.
            parts = pymetis.part_graph(2**depth, pymetis.CSRAdjacency(graph.indptr, graph.indices), recursive=True)
        leaf = np.asarray(parts.vertex_part, dtype=np.int64)
    # The binary digits of a leaf's number say on which side of each cut it lies.
    order = np.argsort(leaf, kind="stable")
    return Tree(order, [np.flatnonzero(np.diff(leaf[order] >> up, prepend=-1)) for up in range(depth, -1, -1)])


def _split(places: Floats, links: Ints, leaf: int) -> tuple[Ints, list[Ints]]:
    """Try every cut across each coordinate, in all nodes of a level at once."""
    count = len(places)
    position, orders = np.arange(count), np.argsort(places.T, axis=1, kind="stable")
    levels, rank = [np.zeros(1, dtype=np.int64)], np.empty(count, dtype=np.int64)
    while (sizes := np.diff(starts := levels[-1], append=count)).max() > leaf:
        node = np.repeat(np.arange(len(starts)), sizes)
        before = position - starts[node]
        product = before * (sizes[node] - before)
        barred = np.where(product < 0.16 * sizes[node] ** 2, np.inf, 0)
        costs = np.empty(orders.shape)
        for cost, order in zip(costs, orders, strict=True):
            rank[order] = position
            first, second = rank[links.T]
            opened = np.bincount(np.minimum(first, second) + 1, minlength=count + 1)
            cut = np.cumsum(opened - np.bincount(np.maximum(first, second) + 1, minlength=count + 1))[:-1]
            cost[:] = (cut + 0.5) / np.maximum(product, 1) + barred
        least = costs.min(axis=0)
        best = np.flatnonzero(least == np.minimum.reduceat(least, starts)[node])
        best = best[np.unique(node[best], return_index=True)[1]]
        levels.append(np.union1d(starts, best[sizes > leaf]))
        child = np.empty(count, dtype=np.int64)
        child[orders[costs[:, best].argmin(axis=0)[node], position]] = np.searchsorted(levels[-1], position, "right")
        orders = np.take_along_axis(orders, np.argsort(child[orders], axis=1, kind="stable"), axis=1)
        links = links[child[links[:, 0]] == child[links[:, 1]]]
    return orders[0], levels
