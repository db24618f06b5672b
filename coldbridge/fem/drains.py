"""The flux that balances a roughly solved one exactly, in 3D.

Iteration comes close to the best flux long before the jumps between cells vanish. What varies over a face is made up
in a cell beside it. The mean of a jump drains to the surfaces, along a tree of the paths that conduct best.
"""

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.simplices import subsets, sums
from coldbridge.fem.problem import Problem
from coldbridge.fem.reference import solenoidal


class Drains:
    """The tree of one problem. Jumps are given as (faces · 3,): the three modes of each face."""

    def __init__(self, problem: Problem) -> None:
        from scipy.sparse import csc_array, csr_array, eye_array
        from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

        mesh, shape = problem.mesh, solenoidal(3, 1)
        self._faces, self._amounts = mesh.faces, np.linalg.pinv(shape.outflows)
        count, (first, second) = int(mesh.faces.max()) + 1, subsets(4, 2).T
        # The resistance of a cell to a flow from face to face, and to each varying mode of a face.
        means = self._amounts[:, ::3]
        flows = np.c_[means[:, first] - means[:, second], self._amounts.reshape(-1, 4, 3)[..., 1:].reshape(-1, 8)]
        squares = np.einsum("ik,aij,jk->ak", flows, shape.mass.reshape(9, len(flows), -1), flows)
        metric = (mesh.spans @ mesh.spans.transpose(0, 2, 1)).reshape(-1, 9)
        resistances = np.abs(metric @ squares) / (problem.conductivity * mesh.volumes)[:, None] + 1e-300

        outer = mesh.faces[mesh.behind]
        outlets = np.r_[outer[problem.films], outer[problem.fixed]]
        ends = (
            np.r_[mesh.faces[:, first].ravel(), outlets],
            np.r_[mesh.faces[:, second].ravel(), np.full(len(outlets), count)],
        )
        weights = np.r_[resistances[:, :6].ravel(), 1 / problem.conductance, np.full(len(problem.fixed), 1e-300)]
        tree = minimum_spanning_tree(csr_array((weights, ends), shape=(count + 1, count + 1)))
        order, parents = breadth_first_order(tree, count, directed=False)
        self._order, self._parents = order[1:], parents[order[1:]]
        self._resistance = (tree + tree.T)[self._order, self._parents]
        place = np.zeros(count + 1, dtype=np.int32)
        place[order] = np.arange(len(order))
        links = np.ones(len(order) - 1), (place[self._parents], place[self._order])
        self._collector = (eye_array(len(order), format="csc") - csc_array(links, shape=(len(order),) * 2))[1:, 1:]

        varying = resistances[:, 6:].reshape(-1, 2)
        ranked = np.argsort(varying.sum(axis=1), kind="stable")
        self._cheaper, self._dearer = np.empty((2, count), dtype=np.int64)
        self._dearer[mesh.faces.ravel()[ranked]], self._cheaper[mesh.faces.ravel()[ranked[::-1]]] = ranked, ranked[::-1]
        self._varying = varying[self._cheaper]

    def _carried(self, jumps: Floats) -> Floats:
        """What each face passes on to its parent."""
        from scipy.sparse.linalg import spsolve_triangular

        return np.asarray(spsolve_triangular(self._collector, jumps[3 * self._order], lower=False, unit_diagonal=True))

    def energy(self, jumps: Floats) -> float:
        """About what `amounts` adds to the gap."""
        varying = jumps.reshape(-1, 3)[:, 1:] ** 2 * self._varying
        return float(self._carried(jumps) ** 2 @ self._resistance + varying.sum())

    def amounts(self, jumps: Floats) -> Floats:
        """(cells, fields) the flux without divergence that cancels the jumps, other than at the surfaces' outlets."""
        outflows = np.zeros((self._faces.size, 3))
        outflows[self._cheaper, 1:] = -jumps.reshape(-1, 3)[:, 1:]
        inner = self._parents < len(self._cheaper)
        face, parent, carried = self._order[inner], self._parents[inner], self._carried(jumps)[inner]
        shared = (self._faces[self._cheaper[face] // 4] == parent[:, None]).any(axis=1)
        start = np.where(shared, self._cheaper[face], self._dearer[face])
        end = start - start % 4 + (self._faces[start // 4] == parent[:, None]).argmax(axis=1)
        outflows[:, 0] = sums(end, carried, len(outflows)) - sums(start, carried, len(outflows))
        return np.asarray(outflows.reshape(-1, 12) @ self._amounts.T)
