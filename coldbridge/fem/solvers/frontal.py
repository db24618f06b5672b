"""A multifrontal Cholesky factorisation, straight from the cells' matrices, with LAPACK doing the dense work.

Being direct, it does not mind stretched cells or contrasts of conductivity.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import sums
from coldbridge.fem.solvers.dense import eliminate
from coldbridge.fem.solvers.dissection import Tree


@dataclass(frozen=True, eq=False)
class _Front:
    """The unknowns from ``start`` to ``end``, which no cell outside a node has, and the later ones that they touch."""

    start: int
    end: int
    rest: Ints
    cells: Ints | None


class Frontal:
    """The plan of a factorisation, and after `factor` the factors. Unknowns numbered ``size`` are left out."""

    def __init__(self, tree: Tree, dofs: Ints, size: int) -> None:
        count = len(dofs)
        position, ordered = np.repeat(np.arange(count), dofs.shape[1]), dofs[tree.order].ravel()
        first, last = np.full(size + 1, count), np.zeros(size + 1, dtype=np.int64)
        np.minimum.at(first, ordered, position)
        np.maximum.at(last, ordered, position)
        first, last = first[:-1], last[:-1]

        # An unknown belongs to the smallest node that holds all its cells. Nodes are taken children first.
        keys, nodes = np.zeros(size, dtype=np.int64), set()
        for starts in tree.levels:
            ends = np.r_[starts[1:], count]
            node, key = np.repeat(np.arange(len(starts)), ends - starts), ends * (count + 1) + count - starts
            keys = np.where(node[first] == node[last], key[node[first]], keys)
            nodes |= set(zip(key.tolist(), starts.tolist(), ends.tolist(), strict=True))
        self._order = np.lexsort((last, first, keys))
        number = np.full(size + 1, size)
        number[self._order] = np.arange(size)
        self._dofs, self._size = number[dofs], size

        spans = sorted(nodes)
        bounds = [0, *np.searchsorted(keys[self._order], [key for key, _, _ in spans], "right").tolist()]
        self._fronts: list[_Front] = []
        waiting: list[tuple[int, Ints]] = []
        for (_, low, high), (start, end) in zip(spans, pairwise(bounds), strict=True):
            leaf = not waiting or waiting[-1][0] < low
            cells = tree.order[low:high] if leaf else None
            rest = self._dofs[cells].ravel() if leaf else np.concatenate([waiting.pop()[1], waiting.pop()[1]])
            rest = np.sort(rest[(rest >= end) & (rest < size)])
            rest = np.concatenate([rest[:1], rest[1:][rest[1:] != rest[:-1]]])
            waiting.append((low, rest))
            self._fronts.append(_Front(start, end, rest, cells))
        self._panels: list[tuple[_Front, Floats, Floats]] = []

    @property
    def entries(self) -> int:
        """The numbers that the factors take."""
        return sum((front.end - front.start) * (front.end - front.start + len(front.rest)) for front in self._fronts)

    def factor(self, matrices: Floats, shift: float) -> bool:
        """Factorise with the diagonal enlarged by a share. False if rounding has made a pivot negative."""
        self._panels = []
        slot = np.zeros(self._size + 1, dtype=np.int64)
        updates: list[tuple[Ints, Floats]] = []
        for front in self._fronts:
            own, rest = front.end - front.start, len(front.rest)
            slot[front.start : front.end], slot[front.rest] = np.arange(own), np.arange(own, own + rest)
            if front.cells is not None:
                slot[-1] = width = own + rest
                local = slot[self._dofs[front.cells]]
                index = local[:, :, None] * (width + 1) + local[:, None]
                whole = sums(index.ravel(), matrices[front.cells].ravel(), (width + 1) ** 2)
                whole[:: width + 2] *= 1 + shift
                whole = whole.reshape(width + 1, -1)
                panel, update = whole[:-1, :own].copy(), whole[own:-1, own:-1].copy()
            else:
                panel, update = np.zeros((own + rest, own)), np.zeros((rest, rest))
                _extend(panel, update, slot, *updates.pop(), add=False)
                _extend(panel, update, slot, *updates.pop(), add=True)
            if own:
                if not eliminate(panel, update):
                    return False
                self._panels.append((front, panel[:own].T, panel[own:].T))
            updates.append((front.rest, update))
        return True

    def solve(self, loads: Floats) -> Floats:
        """The solution for one vector of loads."""
        from scipy.linalg.blas import dtrsv

        values = loads[self._order]
        for front, pivots, below in self._panels:
            values[front.start : front.end] = part = dtrsv(pivots, values[front.start : front.end], trans=1)
            values[front.rest] -= part @ below
        for front, pivots, below in reversed(self._panels):
            values[front.start : front.end] = dtrsv(
                pivots, values[front.start : front.end] - below @ values[front.rest]
            )
        solution = np.empty_like(loads)
        solution[self._order] = values
        return solution


def _extend(panel: Floats, update: Floats, slot: Ints, unknowns: Ints, child: Floats, *, add: bool) -> None:
    """Put a child's lower triangle into a front, or add it, a run of neighbouring columns at a time."""
    own, slots = panel.shape[1], slot[unknowns]
    split, later = int(slots.searchsorted(own)), slots - own
    breaks = (slots[1:] - slots[:-1] != 1).nonzero()[0] + 1
    if len(slots) < max(8 * len(breaks), 64):
        np.add.at(panel.reshape(-1), (slots[:, None] * own + slots[:split]).ravel(), child[:, :split].ravel())
        later = later[split:]
        np.add.at(update.reshape(-1), (later[:, None] * len(update) + later).ravel(), child[split:, split:].ravel())
        return
    for start, end in pairwise(sorted({*breaks.tolist(), split, len(slots), *range(0, len(slots), 256)})):
        target, rows = (panel, slots[start:]) if start < split else (update, later[start:])
        columns = target[:, rows[0] : rows[0] + end - start]
        columns[rows] = columns[rows] + child[start:, start:end] if add else child[start:, start:end]
