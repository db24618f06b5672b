"""Symmetric positive definite systems that are given cell by cell, and the choice of a solver for each."""

import math
from collections.abc import Callable, Sequence
from dataclasses import InitVar, dataclass
from functools import partial
from typing import Any

import numpy as np

from coldbridge._base import limits
from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.errors import ColdbridgeError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import sums
from coldbridge.fem.mesh.mesh import Mesh
from coldbridge.fem.solvers.dissection import dissect
from coldbridge.fem.solvers.frontal import Frontal
from coldbridge.fem.solvers.iterative import Judge, Operator, conjugate_gradients, multigrid
from coldbridge.fem.solvers.networks import Network

SWEEPS = 4
"""The most passes of a solver over its own residual."""
_SPARSE = {2: 50_000, 3: 1_500}
"""Up to this many unknowns SuperLU is quickest."""
_BORROWED = {2: math.inf, 3: 15_000}
"""Above this many, iterating with the solver of a like system is quicker than a new factorisation."""
_ENTRIES = 200
"""The numbers that a factorisation may hold, for each unknown that the limit allows."""


def most_unknowns() -> int:
    """What memory is taken to hold. A lowered limit only ends the refinement early."""
    return max(limits.limit("unknowns"), limits.DEFAULTS["unknowns"])


def gather(dofs: Ints, local: Floats, size: int) -> Floats:
    """(size, columns) the sums of cells' contributions (columns, cells, n)."""
    return np.column_stack([sums(dofs.ravel(), part.ravel(), size) for part in local])


def _times(matrices: Floats, dofs: Ints, values: Floats) -> Floats:
    return sums(dofs.ravel(), np.einsum("cij,cj->ci", matrices, values.take(dofs)).ravel(), len(values))


@dataclass(eq=False)
class System:
    """The sum of cells' matrices on those of the unknowns ``dofs`` (cells, n) that are ``free``.

    Attributes:
        build: Gives the matrices (cells, n, n).
        network: Builds a like network, for iteration in 3D.
        factorised: The number of unknowns up to which a factorisation is quicker than iteration.
        like: A system on the same unknowns that differs a little. Its solver then preconditions this one.
        product: Builds the product with all unknowns, if there is a way that needs no matrices.
    """

    mesh: Mesh
    build: Callable[[], Floats]
    dofs: Ints
    free: Bools
    network: Callable[[], Network]
    factorised: float
    like: InitVar["System | None"] = None
    product: Callable[[], Operator] | None = None

    def __post_init__(self, like: "System | None") -> None:
        self._size = int(self.free.sum())
        self._frontal: Frontal | None = None
        self._solver: Operator | None = None
        self._whole: Operator | None = None
        if like and like._solver and self._size > _BORROWED[self.mesh.dimension] and (like.free == self.free).all():
            self._solver, self.iterating = like._solver, True
            return
        # The networks do not suit the slivers among free tetrahedra.
        most = math.inf if self.mesh.grid is None else self.factorised
        self.iterating = self.mesh.dimension == 3 and (self._size > most or not self._fits())

    def prepare(self) -> Operator:
        """Do what need be done only once for all loads. Gives the inverse, or else the preconditioner."""
        if self._solver is None:
            self._solver = multigrid(self.network(), self.free) if self.iterating else self._inverse()
        return self._solver

    def solve(self, loads: Floats, enough: Floats, harmless: Sequence[Judge] = ()) -> Floats:
        """(unknowns, columns), zero where not free.

        Iteration ends once the sizes of a residual add up to ``enough``, or its judge finds it ``harmless``.
        """
        solution, loads = np.zeros_like(loads), loads[self.free]
        columns = np.flatnonzero(np.abs(loads).sum(axis=0) > enough).tolist()
        for column in columns if self.iterating else ():
            load, judge = loads[:, column].copy(), harmless[column] if harmless else None
            found, done = conjugate_gradients(self._apply, self.prepare(), load, enough[column], judge)
            if not done and self._fits():
                self.iterating, self._solver = False, None
                break
            solution[self.free, column] = found
        if not self.iterating and columns:
            solution[np.flatnonzero(self.free)[:, None], columns] = self.prepare()(loads[:, columns])
        return solution

    def _apply(self, values: Floats) -> Floats:
        if self._whole is None:
            self._whole = self.product() if self.product else partial(_times, self.build(), self.dofs)
        if self._size == len(self.free):
            return self._whole(values)
        whole = np.zeros(len(self.free))
        whole[self.free] = values
        return self._whole(whole)[self.free]

    @property
    def _numbers(self) -> Ints:
        return np.where(self.free, np.cumsum(self.free) - 1, self._size)[self.dofs]

    def _plan(self) -> Frontal:
        if self._frontal is None:
            self._frontal = Frontal(
                dissect(self.mesh).of_blocks(len(self.mesh.cells) // len(self.dofs)), self._numbers, self._size
            )
        return self._frontal

    def _fits(self) -> bool:
        return self._size < 100_000 or self._plan().entries < _ENTRIES * most_unknowns()

    def _inverse(self) -> Operator:
        from scipy.sparse.linalg import splu

        matrices = self.build()
        if self._size <= _SPARSE[self.mesh.dimension]:
            options = {"SymmetricMode": True}
            try:
                factors = splu(self._assembled(matrices).T, "MMD_AT_PLUS_A", 0, relax=1, panel_size=4, options=options)
                return lambda loads: np.asarray(factors.solve(loads))
            except RuntimeError:
                pass  # Rounding has made a pivot zero, which a shift cures.
        for shift in (0, 1e-14, 1e-12, 1e-9, 1e-6, 1e-3):
            if self._plan().factor(matrices, shift):
                return self._plan().solve
        raise ColdbridgeError(Message("solve.singular"))

    def _assembled(self, matrices: Floats) -> Any:
        from scipy.sparse import csr_array

        numbers, count = self._numbers.astype(np.int32), self.dofs.shape[1]
        starts, shape = np.arange(numbers.size + 1, dtype=np.int32), (numbers.size, self._size + 1)
        rows = csr_array((matrices.ravel(), np.repeat(numbers, count, axis=0).ravel(), starts * count), shape=shape)
        whole = csr_array((np.ones(numbers.size), numbers.ravel(), starts), shape=shape).T.tocsr() @ rows
        whole.resize(self._size, self._size)
        return whole
