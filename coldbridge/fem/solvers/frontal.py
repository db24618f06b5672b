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


_RUN = 12
"""Runs of neighbouring unknowns are moved as blocks if they are this long on average."""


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
        # One block of memory for all: the system hands out many small ones far more slowly.
        self._panels, store = [], np.empty(self.entries)
        for front in self._fronts:
            own, rest = front.end - front.start, len(front.rest)
            panel, store = store[: own * (own + rest)], store[own * (own + rest) :]
            self._panels.append((front, panel[: own * own].reshape(own, own), panel[own * own :].reshape(own, rest)))
        updates: list[tuple[Ints, Floats]] = []
        slot = np.zeros(self._size + 1, dtype=np.int64)
        for front, pivots, beside in self._panels:
            own, rest = beside.shape
            slot[front.start : front.end], slot[front.rest] = np.arange(own), np.arange(own, own + rest)
            if front.cells is not None:
                slot[-1] = width = own + rest
                local = slot[self._dofs[front.cells]]
                index = local[:, :, None] * (width + 1) + local[:, None]
                whole = sums(index.ravel(), matrices[front.cells].ravel(), (width + 1) ** 2)
                if shift:
                    whole[:: width + 2] *= 1 + shift
                whole = whole.reshape(width + 1, -1)
                pivots[:], beside[:], update = whole[:own, :own], whole[:own, own:-1], whole[own:-1, own:-1]
            else:
                pivots[:], beside[:], update = 0, 0, np.zeros((rest, rest))
                for add in (False, True):
                    unknowns, child = updates.pop()
                    _extend(pivots, beside, update, slot[unknowns], child, add=add)
            if own and not eliminate(pivots, beside, update):
                return False
            updates.append((front.rest, update))
        return True

    def solve(self, loads: Floats) -> Floats:
        """The solution for loads (unknowns,) or (unknowns, columns)."""
        from scipy.linalg.blas import dtrsv

        values, panels = np.ascontiguousarray(loads[self._order].T), [each for each in self._panels if len(each[1])]
        columns = list(np.atleast_2d(values))
        for front, pivots, beside in panels:
            for column in columns:
                dtrsv(pivots.T, column, offx=front.start, lower=1, overwrite_x=1)
                column[front.rest] -= column[front.start : front.end].dot(beside)
        for front, pivots, beside in reversed(panels):
            for column in columns:
                column[front.start : front.end] -= beside.dot(column[front.rest])
                dtrsv(pivots.T, column, offx=front.start, lower=1, trans=1, overwrite_x=1)
        solution = np.empty_like(loads)
        solution[self._order] = values.T
        return solution


def _extend(pivots: Floats, beside: Floats, update: Floats, slots: Ints, child: Floats, *, add: bool) -> None:
    """Put a child's upper triangle into a front, or add it."""
    own, count = len(pivots), len(slots)
    split = int(slots.searchsorted(own))
    breaks = (slots[1:] - slots[:-1] != 1).nonzero()[0] + 1
    if count < _RUN * (len(breaks) + 2):
        first, last = slots[:split], slots[split:] - own
        np.add.at(pivots.reshape(-1), (first[:, None] * own + first).ravel(), child[:split, :split].ravel())
        np.add.at(beside.reshape(-1), (first[:, None] * len(update) + last).ravel(), child[:split, split:].ravel())
        np.add.at(update.reshape(-1), (last[:, None] * len(update) + last).ravel(), child[split:, split:].ravel())
        return
    cuts = sorted({*breaks.tolist(), split, count, *range(0, count, 256)})
    runs = []
    for (start, end), place in zip(pairwise(cuts), slots[cuts[:-1]].tolist(), strict=True):
        place -= own if start >= split else 0
        runs.append((start >= split, slice(start, end), slice(place, place + end - start)))
    for index, (later, source, target) in enumerate(runs):
        rows, near, far = child[source], (update if later else pivots)[target], (update if later else beside)[target]
        for beyond, origin, goal in runs[index:]:
            if add:
                block = (far if beyond else near)[:, goal]
                block += rows[:, origin]
            else:
                (far if beyond else near)[:, goal] = rows[:, origin]
