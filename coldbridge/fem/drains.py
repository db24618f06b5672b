"""The flux that balances a roughly solved one exactly, in 3D.

Iteration comes close to the best flux long before the jumps between cells vanish. What varies over a face is made up
in a cell beside it. The mean of a jump drains to the surfaces, along a tree of the paths that conduct best.
"""

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import subsets, sums
from coldbridge.fem.box_flux import BoxFlux
from coldbridge.fem.problem import Problem
from coldbridge.fem.simplex_flux import SimplexFlux


class Drains:
    """The tree of one problem. Jumps are given as (faces · modes,)."""

    def __init__(self, problem: Problem, elements: BoxFlux | SimplexFlux, outer: Ints) -> None:
        """``outer`` (facets, modes) are the unknowns on the boundary."""
        from scipy.sparse import csc_array, csr_array, eye_array
        from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

        self._modes = modes = outer.shape[1]
        self._faces = faces = elements.dofs[:, ::modes] // modes
        self._amounts = np.linalg.pinv(elements.outflows, 1e-10)
        count, (first, second) = int(faces.max()) + 1, subsets(faces.shape[1], 2).T
        # The resistance of an element to a flow from face to face, and to each varying mode of a face.
        flows = self._amounts.reshape(len(self._amounts), -1, modes)
        flows = np.c_[flows[:, first, 0] - flows[:, second, 0], flows[..., 1:].reshape(len(flows), -1)]
        resistances = elements.energies(flows) + 1e-300

        to_air = sums(outer[problem.films, 0] // modes, problem.conductance, count)
        to_air[outer[problem.fixed, 0] // modes] = 1e300
        outlets = np.flatnonzero(to_air)
        ends = (
            np.r_[faces[:, first].ravel(), outlets],
            np.r_[faces[:, second].ravel(), np.full(len(outlets), count)],
        )
        weights = np.r_[resistances[:, : len(first)].ravel(), 1 / to_air[outlets]]
        tree = minimum_spanning_tree(csr_array((weights, ends), shape=(count + 1, count + 1)))
        order, parents = breadth_first_order(tree, count, directed=False)
        self._order, self._parents = order[1:], parents[order[1:]]
        self._resistance = (tree + tree.T)[self._order, self._parents]
        place = np.zeros(count + 1, dtype=np.int32)
        place[order] = np.arange(len(order))
        links = np.ones(len(order) - 1), (place[self._parents], place[self._order])
        self._collector = (eye_array(len(order), format="csc") - csc_array(links, shape=(len(order),) * 2))[1:, 1:]

        varying = resistances[:, len(first) :].reshape(-1, modes - 1)
        ranked = np.argsort(varying.sum(axis=1), kind="stable")
        self._cheaper, self._dearer = np.empty((2, count), dtype=np.int64)
        self._dearer[faces.ravel()[ranked]], self._cheaper[faces.ravel()[ranked[::-1]]] = ranked, ranked[::-1]
        self._varying = varying[self._cheaper]

    def _carried(self, jumps: Floats) -> Floats:
        """What each face passes on to its parent."""
        from scipy.sparse.linalg import spsolve_triangular

        return np.asarray(
            spsolve_triangular(self._collector, jumps[self._modes * self._order], lower=False, unit_diagonal=True)
        )

    def energy(self, jumps: Floats) -> float:
        """About what `amounts` adds to the gap."""
        varying = jumps.reshape(-1, self._modes)[:, 1:] ** 2 * self._varying
        return float(self._carried(jumps) ** 2 @ self._resistance + varying.sum())

    def amounts(self, jumps: Floats) -> Floats:
        """(elements, fields) the flux without divergence that cancels the jumps, but at the surfaces' outlets."""
        outflows, each = np.zeros((self._faces.size, self._modes)), self._faces.shape[1]
        outflows[self._cheaper, 1:] = -jumps.reshape(-1, self._modes)[:, 1:]
        inner = self._parents < len(self._cheaper)
        face, parent, carried = self._order[inner], self._parents[inner], self._carried(jumps)[inner]
        shared = (self._faces[self._cheaper[face] // each] == parent[:, None]).any(axis=1)
        start = np.where(shared, self._cheaper[face], self._dearer[face])
        end = start - start % each + (self._faces[start // each] == parent[:, None]).argmax(axis=1)
        outflows[:, 0] = sums(end, carried, len(outflows)) - sums(start, carried, len(outflows))
        return np.asarray(outflows.reshape(len(self._faces), -1) @ self._amounts.T)
